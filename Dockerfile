# docs/install.md says how to use this image. It has not been built yet.
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn -B -q -Dquick -Dmaven.test.skip -pl dist -am package \
    && mkdir /opt/aevum \
    && tar -xzf dist/target/aevum-*.tar.gz -C /opt/aevum --strip-components=1

# Not Alpine: the epoll library needs glibc.
FROM eclipse-temurin:25-jre
COPY --from=build /opt/aevum /opt/aevum
# The launcher's first run leaves the class archive in the image.
RUN useradd --system --uid 6379 --user-group aevum \
    && install -d -o aevum -g aevum /data \
    && /opt/aevum/bin/aevum-server --version
USER 6379:6379
WORKDIR /data
VOLUME /data
EXPOSE 6379
# Protected mode stays on, so clients outside the container are refused until there is a password.
ENTRYPOINT ["/opt/aevum/bin/aevum-server", "--bind", "*", "-::*"]
