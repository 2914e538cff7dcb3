# From the top of the checkout:  docker build -f deploy/Dockerfile -t tarry .
# See docs/deployment.md.

# 12 or 13. The binary runs only on the release that it was built on.
ARG DEBIAN=13

FROM debian:${DEBIAN} AS build
WORKDIR /source
COPY . .
RUN tools/dev build && install -s bazel-bin/tarry /tarry
# The packages that hold the binary's shared libraries.
RUN ldd /tarry | awk '/=> \// { print "*" $3 }' | xargs dpkg-query --search \
    | cut -d: -f1 | sort -u > /packages

FROM debian:${DEBIAN}-slim
COPY --from=build /packages /tmp/packages
RUN apt-get update \
    && xargs apt-get install --yes --no-install-recommends < /tmp/packages \
    && rm -r /var/lib/apt/lists/* /tmp/packages \
    && install -d -m 700 -o 7455 -g 7455 /var/lib/tarry
COPY --from=build /tarry /usr/local/bin/tarry
USER 7455:7455
VOLUME /var/lib/tarry
# 7456 is for HTTP, which `--http 0.0.0.0:7456` turns on.
EXPOSE 7455 7456
# A seccomp profile of your own must allow seccomp and landlock_*, for the server to confine itself.
# The server will not start until it is given TLS and tokens, or --insecure.
ENTRYPOINT ["tarry", "serve", "--listen", "0.0.0.0:7455", "--state-dir", "/var/lib/tarry"]
