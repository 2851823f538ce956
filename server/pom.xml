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

  <properties>
    <module.name>io.aevum.server</module.name>
    <test.forks>2</test.forks>
    <!-- Freed blocks are overwritten and checked, so that any test fails if it meets a use after a free. -->
    <test.poison>-Dio.aevum.poisonFreedMemory=true</test.poison>
    <!-- Tests are too short to repay the optimising compiler. -->
    <test.jvm>--enable-native-access=ALL-UNNAMED ${test.poison} -XX:TieredStopAtLevel=1</test.jvm>
    <test.ioThreads>-Daevum.test.io-threads=4 -Daevum.test.io-threads-do-reads=yes</test.ioThreads>
    <test.firstPass/>
    <test.secondPass>${test.ioThreads}</test.secondPass>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.aevum</groupId>
      <artifactId>aevum-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.aevum</groupId>
      <artifactId>aevum-netty</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.jctools</groupId>
      <artifactId>jctools-core</artifactId>
    </dependency>
    <dependency>
      <groupId>com.ning</groupId>
      <artifactId>compress-lzf</artifactId>
      <version>1.2.1</version>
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
    <!-- For io.aevum.server.junit. Whoever uses that has a JUnit of their own. -->
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-api</artifactId>
      <scope>provided</scope>
      <optional>true</optional>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
        <filtering>true</filtering>
      </resource>
      <resource>
        <directory>..</directory>
        <includes>
          <include>LICENSE</include>
        </includes>
        <targetPath>META-INF</targetPath>
      </resource>
    </resources>
    <plugins>
      <!-- With outputFile, the runnable jar is a file beside the artifact, which stays thin. -->
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${project.build.directory}/aevum-server.jar</outputFile>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>**/module-info.class</exclude>
                    <exclude>META-INF/INDEX.LIST</exclude>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/LICENSE</exclude>
                    <exclude>META-INF/versions/**</exclude>
                    <exclude>io/aevum/server/junit/**</exclude>
                  </excludes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/NOTICE</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.IncludeResourceTransformer">
                  <resource>META-INF/LICENSE</resource>
                  <file>${project.basedir}/../LICENSE</file>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>io.aevum.server.internal.launch.Main</mainClass>
                  <manifestEntries>
                    <Enable-Native-Access>ALL-UNNAMED</Enable-Native-Access>
                  </manifestEntries>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Off under -Dmaven.test.skip, so that the launcher's build fetches no test library. -->
    <profile>
      <id>tests</id>
      <activation>
        <property>
          <name>!maven.test.skip</name>
        </property>
      </activation>
      <dependencies>
        <!-- Supplies the kqueue back end on Linux, over a stand-in for kevent. -->
        <dependency>
          <groupId>io.aevum</groupId>
          <artifactId>aevum-native-macos</artifactId>
          <version>${project.version}</version>
          <type>test-jar</type>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>redis.clients</groupId>
          <artifactId>jedis</artifactId>
          <version>${jedis.version}</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>io.lettuce</groupId>
          <artifactId>lettuce-core</artifactId>
          <version>${lettuce.version}</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.redisson</groupId>
          <artifactId>redisson</artifactId>
          <version>${redisson.version}</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.springframework.data</groupId>
          <artifactId>spring-data-redis</artifactId>
          <version>4.2.0</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.springframework.session</groupId>
          <artifactId>spring-session-data-redis</artifactId>
          <version>${spring-session.version}</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.springframework</groupId>
          <artifactId>spring-web</artifactId>
          <version>7.1.0</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>jakarta.servlet</groupId>
          <artifactId>jakarta.servlet-api</artifactId>
          <version>6.1.0</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.junit.platform</groupId>
          <artifactId>junit-platform-testkit</artifactId>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>com.tngtech.archunit</groupId>
          <artifactId>archunit</artifactId>
          <version>1.5.1</version>
          <scope>test</scope>
        </dependency>
        <!-- The libraries above log through SLF4J, which complains when it has no provider. -->
        <dependency>
          <groupId>org.slf4j</groupId>
          <artifactId>slf4j-api</artifactId>
          <version>2.0.20</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.slf4j</groupId>
          <artifactId>slf4j-nop</artifactId>
          <version>2.0.20</version>
          <scope>test</scope>
        </dependency>
      </dependencies>
      <build>
        <plugins>
          <!-- The tests of connections run a second time with I/O threads; -Pio-threads swaps the two passes. -->
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <configuration>
              <argLine>${test.jvm} ${test.firstPass}</argLine>
              <forkCount>${test.forks}</forkCount>
              <!-- Two forks would write to one file, and every property has a fixed seed anyway. -->
              <systemPropertyVariables>
                <jqwik.database/>
              </systemPropertyVariables>
            </configuration>
            <executions>
              <execution>
                <id>second-pass</id>
                <phase>integration-test</phase>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <argLine>${test.jvm} ${test.secondPass}</argLine>
                  <reportNameSuffix>second-pass</reportNameSuffix>
                  <includes>
                    <include>ConnectionsTest, RequestPathTest, BlockingAndTrackingTest, ScriptingTest, TranscriptTest</include>
                    <include>BeforeAuthTest, BufferLimitsTest, ClientControlTest, FairnessTest</include>
                    <include>BarrierTest, FailingDiskTest, SnapshotTest</include>
                  </includes>
                  <systemPropertyVariables>
                    <transcripts>auth|block|client|connection|dispatch|monitoring|persistence|protocol|pubsub|tracking|transactions</transcripts>
                  </systemPropertyVariables>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <!-- Classes named *IT test the runnable jar and the launcher. -->
          <plugin>
            <artifactId>maven-failsafe-plugin</artifactId>
            <version>3.5.4</version>
            <configuration>
              <argLine>${test.jvm}</argLine>
              <forkCount>${test.forks}</forkCount>
              <useModulePath>false</useModulePath>
              <systemPropertyVariables>
                <aevum.version>${project.version}</aevum.version>
                <jqwik.database/>
              </systemPropertyVariables>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>integration-test</goal>
                  <goal>verify</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>

    <!-- Every test with I/O threads, so that no command can come to depend on having none, and with the whole JIT. -->
    <profile>
      <id>io-threads</id>
      <properties>
        <test.jvm>--enable-native-access=ALL-UNNAMED ${test.poison}</test.jvm>
        <test.firstPass>${test.ioThreads}</test.firstPass>
        <test.secondPass/>
      </properties>
    </profile>

    <!-- For bin/fuzz. The targets are plain methods, so no other build needs Jazzer. -->
    <profile>
      <id>fuzz</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <version>3.9.0</version>
            <executions>
              <execution>
                <phase>test-compile</phase>
                <goals>
                  <goal>copy</goal>
                </goals>
                <configuration>
                  <artifactItems>
                    <artifactItem>
                      <groupId>com.code-intelligence</groupId>
                      <artifactId>jazzer</artifactId>
                      <version>${jazzer.version}</version>
                    </artifactItem>
                    <artifactItem>
                      <groupId>com.code-intelligence</groupId>
                      <artifactId>jazzer-api</artifactId>
                      <version>${jazzer.version}</version>
                    </artifactItem>
                    <artifactItem>
                      <groupId>com.ning</groupId>
                      <artifactId>compress-lzf</artifactId>
                    </artifactItem>
                  </artifactItems>
                  <outputDirectory>${project.build.directory}/fuzz/lib</outputDirectory>
                  <stripVersion>true</stripVersion>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
      <properties>
        <jazzer.version>0.30.0</jazzer.version>
      </properties>
    </profile>
  </profiles>
</project>
