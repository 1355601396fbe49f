FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /build
COPY pom.xml ./
COPY .mvn .mvn
COPY simulators simulators
COPY src/main src/main
RUN --mount=type=cache,target=/root/.m2 mvn --batch-mode --quiet -Dquick -Dmaven.test.skip package

FROM eclipse-temurin:17-jre-noble
COPY --from=build /build/target/feedertwin.jar /opt/feedertwin/feedertwin.jar
# Only /tmp and /data are written, so the rest may be read-only.
RUN mkdir /data && chown 10001:10001 /data
USER 10001:10001
WORKDIR /data
ENV FEEDERTWIN_DATA=/data
EXPOSE 8080 1883
# A process that is out of memory must end, so that it is restarted or its feeders move.
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=60", "-XX:+ExitOnOutOfMemoryError", "-jar", "/opt/feedertwin/feedertwin.jar"]
CMD ["--help"]
