<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.aevum</groupId>
    <artifactId>aevum-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>aevum-netty</artifactId>
  <name>Aevum's copy of Netty</name>
  <description>Netty's system calls under another package name, so that they never meet a program's own Netty. Not an API.</description>

  <properties>
    <module.name>io.aevum.netty</module.name>
  </properties>

  <!-- Optional, so that no program that uses Aevum inherits them. -->
  <dependencies>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport-native-epoll</artifactId>
      <classifier>linux-x86_64</classifier>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport-native-epoll</artifactId>
      <classifier>linux-aarch_64</classifier>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport-native-kqueue</artifactId>
      <classifier>osx-x86_64</classifier>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport-native-kqueue</artifactId>
      <classifier>osx-aarch_64</classifier>
      <optional>true</optional>
    </dependency>
  </dependencies>

  <!-- The copy is made before compilation and not at packaging, so every phase and test sees what users get. -->
  <build>
    <resources>
      <resource>
        <directory>..</directory>
        <includes>
          <include>LICENSE</include>
          <include>NOTICE</include>
        </includes>
        <targetPath>META-INF</targetPath>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <phase>generate-resources</phase>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <skip>${copy.isCurrent}</skip>
              <outputFile>${project.build.directory}/relocated.zip</outputFile>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <artifactSet>
                <excludes>
                  <exclude>io.aevum:*</exclude>
                  <exclude>org.jspecify:*</exclude>
                </excludes>
              </artifactSet>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <includes>
                    <include>io/netty/**</include>
                    <include>META-INF/native/*</include>
                    <!-- Tells a vulnerability scanner which Netty this is. -->
                    <include>META-INF/maven/io.netty/netty-common/pom.properties</include>
                  </includes>
                </filter>
              </filters>
              <relocations>
                <relocation>
                  <pattern>io.netty</pattern>
                  <shadedPattern>io.aevum.internal.io.netty</shadedPattern>
                  <!-- These system properties describe the machine, so they keep their names. -->
                  <excludes>
                    <exclude>io.netty.native.*</exclude>
                    <exclude>io.netty.tmpdir</exclude>
                    <exclude>io.netty.transport.noNative</exclude>
                  </excludes>
                </relocation>
              </relocations>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <executions>
          <execution>
            <id>check-copy</id>
            <phase>initialize</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <exportAntProperties>true</exportAntProperties>
              <target>
                <uptodate property="copy.isCurrent" targetfile="${project.build.outputDirectory}/META-INF/aevum-netty.version">
                  <srcfiles dir="${project.basedir}/.." includes="pom.xml netty/pom.xml"/>
                </uptodate>
              </target>
            </configuration>
          </execution>
          <execution>
            <id>unpack-copy</id>
            <phase>process-resources</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <skip>${copy.isCurrent}</skip>
              <target>
                <delete dir="${project.build.outputDirectory}/io"/>
                <!-- Netty looks for a library whose name has the same prefix as its classes. -->
                <unzip src="${project.build.directory}/relocated.zip" dest="${project.build.outputDirectory}">
                  <firstmatchmapper>
                    <globmapper from="META-INF/native/lib*" to="META-INF/native/libio_aevum_internal_*"/>
                    <identitymapper/>
                  </firstmatchmapper>
                </unzip>
                <echo file="${project.build.outputDirectory}/META-INF/aevum-netty.version" message="${netty.version}"/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
