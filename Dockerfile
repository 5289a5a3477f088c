FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w" -o /mapgraph-opa ./cmd/mapgraph-opa && mkdir /data

FROM scratch
# The certificates are for the model's download, bundle servers and PostgreSQL.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /mapgraph-opa /mapgraph-opa
COPY --from=build --chown=65532:65532 /data /data
USER 65532:65532
ENV MAPGRAPH_ADDR=0.0.0.0:8181 MAPGRAPH_STATE_DIR=/data/state MAPGRAPH_EMBEDDING_CACHE_DIR=/data/models TMPDIR=/data
VOLUME /data
EXPOSE 8181
ENTRYPOINT ["/mapgraph-opa"]
CMD ["serve"]
