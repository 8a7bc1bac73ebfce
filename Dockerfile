# UNTESTED: this file has never been built.
FROM node:22-bookworm-slim AS build
WORKDIR /opt/hopgate
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:22-bookworm-slim
WORKDIR /opt/hopgate
COPY --from=build /opt/hopgate/package.json /opt/hopgate/LICENSE /opt/hopgate/NOTICE ./
COPY --from=build /opt/hopgate/node_modules node_modules
COPY --from=build /opt/hopgate/dist dist
RUN ln -s /opt/hopgate/dist/src/interfaces/cli/main.js /usr/local/bin/hopgate && install -d -o node -g node /data

# Without HOPGATE_STORAGE, the embedded Postgres keeps its data in /data/.hopgate.
USER node
WORKDIR /data
VOLUME /data
EXPOSE 4000
HEALTHCHECK --start-period=60s CMD ["node", "-e", "fetch('http://127.0.0.1:4000/health').then(({ ok }) => process.exit(ok ? 0 : 1))"]

# The gateway only listens beyond loopback once root has a password, so the first start needs HOPGATE_ROOT_PASSWORD.
ENTRYPOINT ["hopgate"]
CMD ["serve", "--host", "0.0.0.0"]
