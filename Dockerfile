FROM node:24-bookworm-slim AS build
WORKDIR /opt/eppq
COPY package.json package-lock.json .npmrc ./
RUN npm ci --engine-strict --ignore-scripts
COPY tsconfig.json ./
COPY src src
COPY workers workers
RUN npx tsc && npm prune --omit=dev --ignore-scripts && chmod +x dist/src/cli/main.js

FROM node:24-bookworm-slim
COPY --from=build /opt/eppq/package.json /opt/eppq/
COPY --from=build /opt/eppq/node_modules /opt/eppq/node_modules
COPY --from=build /opt/eppq/dist /opt/eppq/dist
COPY src/search/page/assets/page.* /opt/eppq/src/search/page/assets/
COPY docs/openapi.json /opt/eppq/docs/
RUN ln -s /opt/eppq/dist/src/cli/main.js /usr/local/bin/eppq && install -d -o node -g node -m 700 /var/lib/eppq

ENV EPPQ_CONFIG=/etc/eppq/eppq.json \
    EPPQ_JOURNAL_DIRECTORY=/var/lib/eppq \
    EPPQ_LOG_JSON=true \
    EPPQ_MONITOR_HOST=0.0.0.0 \
    EPPQ_MONITOR_PORT=9464
# The user "node", by number, so that an orchestrator can tell that it is not root.
USER 1000:1000
WORKDIR /var/lib/eppq
# Give this a named volume. A container that starts without its journal can repeat a write.
VOLUME /var/lib/eppq
EXPOSE 9464

# This checks /healthz and not /readyz. A restart cannot fix a registry that is down, and would disturb the other
# logins.
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s \
    CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.EPPQ_MONITOR_PORT}/healthz`).then((r) => process.exit(r.ok ? 0 : 1))"]

ENTRYPOINT ["eppq"]
CMD ["serve"]
