# The cell that packs what the counter has taken.
spring:
  application.name: warehouse
  config.import: optional:file:${sample.data:./data}/broker.properties
  datasource.url: jdbc:h2:file:${sample.data:./data}/warehouse;WRITE_DELAY=0;DB_CLOSE_ON_EXIT=FALSE

server.port: 8081

organic.dna:
  membrane:
    Synapse:
      source: dev.organic.synapse.KafkaSynapse
      channel: shop
      in: [{ pattern: order.placed, from: [counter] }]
      share: [order.packed]
  plasma:
    Payment: { enabled: false }
    Shipping: { enabled: false }
