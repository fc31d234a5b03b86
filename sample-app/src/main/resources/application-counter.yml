# The cell that takes orders, charges and ships. Packing happens in the warehouse.
spring:
  application.name: counter
  config.import: optional:file:${sample.data:./data}/broker.properties
  datasource.url: jdbc:h2:file:${sample.data:./data}/counter;WRITE_DELAY=0;DB_CLOSE_ON_EXIT=FALSE

organic.dna:
  membrane:
    Synapse:
      source: dev.organic.synapse.KafkaSynapse
      channel: shop
      key: orderId
      out: [order.placed]
      share: [order.packed]
  plasma:
    Packing: { enabled: false }
