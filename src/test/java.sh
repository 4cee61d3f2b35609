#!/bin/sh
# Runs java with the tests' class path, from the project's root. It builds first if anything changed.
set -euf
cd "$(dirname "$0")/../.."

if [ ! -f target/test.classpath ] || [ -n "$(find pom.xml proto src -newer target/test.classpath -type f | head -n 1)" ]; then
  rm -f target/test.classpath
  mvn -B -q -Dquick -DskipTests package dependency:build-classpath -Dmdep.outputFile=target/test.classpath >&2
fi
exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" --add-modules=jdk.incubator.vector -XX:+UseSerialGC \
  -cp "target/test-classes:target/classes:$(cat target/test.classpath)" "$@"
