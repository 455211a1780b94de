# Three OpenSearch nodes behind two gateways, which listen on ports 9200 and 9201 of this machine's loopback.
x-node: &node
  image: opensearchproject/opensearch:3.5.0
  ulimits:
    nofile: 65536

x-node-settings: &node-settings
  discovery.seed_hosts: node-1,node-2,node-3
  cluster.initial_cluster_manager_nodes: node-1,node-2,node-3
  OPENSEARCH_JAVA_OPTS: -Xms1g -Xmx1g
  # The nodes publish no port, so only the gateways reach them.
  DISABLE_SECURITY_PLUGIN: 'true'
  DISABLE_INSTALL_DEMO_CONFIG: 'true'

x-gateway: &gateway
  build: .
  # Their ports are published on loopback only. Add a user before you change that.
  command: [serve, --insecure, --cluster, 'http://node-1:9200,http://node-2:9200,http://node-3:9200']
  depends_on: [node-1, node-2, node-3]

services:
  node-1:
    <<: *node
    environment: { <<: *node-settings, node.name: node-1 }
    volumes: [node-1:/usr/share/opensearch/data]
  node-2:
    <<: *node
    environment: { <<: *node-settings, node.name: node-2 }
    volumes: [node-2:/usr/share/opensearch/data]
  node-3:
    <<: *node
    environment: { <<: *node-settings, node.name: node-3 }
    volumes: [node-3:/usr/share/opensearch/data]
  gateway-1:
    <<: *gateway
    ports: ['127.0.0.1:9200:9200']
  gateway-2:
    <<: *gateway
    ports: ['127.0.0.1:9201:9200']

volumes:
  node-1:
  node-2:
  node-3:
