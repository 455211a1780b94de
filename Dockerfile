FROM node:22-slim AS build
WORKDIR /ballast
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
WORKDIR /ballast
COPY --from=build /ballast/package.json ./
COPY --from=build /ballast/node_modules node_modules
COPY --from=build /ballast/dist dist
RUN mkdir /data && chown node /data
USER node
ENV BALLAST_HOST=0.0.0.0 BALLAST_DATA=/data BALLAST_MODELS=/data/models
VOLUME /data
EXPOSE 9200
ENTRYPOINT ["node", "dist/cli.js"]
CMD ["serve"]
