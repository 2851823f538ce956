<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.aevum</groupId>
    <artifactId>aevum-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>aevum-native-macos</artifactId>
  <name>Aevum for macOS</name>
  <description>The kqueue back end.</description>

  <dependencies>
    <dependency>
      <groupId>io.aevum</groupId>
      <artifactId>aevum-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport-native-kqueue</artifactId>
      <classifier>osx-x86_64</classifier>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport-native-kqueue</artifactId>
      <classifier>osx-aarch_64</classifier>
    </dependency>
  </dependencies>
</project>
