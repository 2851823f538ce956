<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.aevum</groupId>
    <artifactId>aevum-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>aevum-server</artifactId>
  <name>Aevum server</name>
  <description>A Redis-compatible server on the Aevum event loop.</description>

  <dependencies>
    <dependency>
      <groupId>io.aevum</groupId>
      <artifactId>aevum-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.aevum</groupId>
      <artifactId>aevum-native-linux</artifactId>
      <version>${project.version}</version>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.aevum</groupId>
      <artifactId>aevum-native-macos</artifactId>
      <version>${project.version}</version>
      <scope>runtime</scope>
    </dependency>
  </dependencies>
</project>
