FROM node:20-bookworm-slim AS build
WORKDIR /build
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /build/package.json ./
COPY --from=build /build/node_modules node_modules
COPY --from=build /build/dist dist
COPY --from=build /build/data data
RUN install -d -o node -g node /var/lib/hedgeset
VOLUME /var/lib/hedgeset
USER node
EXPOSE 8080
ENTRYPOINT ["node", "dist/hedgeset.js"]
CMD ["serve", "--host", "0.0.0.0", "--data", "/var/lib/hedgeset"]
