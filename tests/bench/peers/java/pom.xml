<?xml version="1.0" encoding="UTF-8"?>
<!-- The jars of UIMA Ruta. Maven only fetches them. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>spaniel</groupId>
  <artifactId>bench</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.uima</groupId>
      <artifactId>ruta-core</artifactId>
      <version>3.4.1</version>
    </dependency>
  </dependencies>
</project>
