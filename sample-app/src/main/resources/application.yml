spring:
  application:
    name: sample
  datasource:
    # By default H2 writes commits late, and closes before the application has stopped.
    url: jdbc:h2:file:${sample.data:./data}/shop;WRITE_DELAY=0;DB_CLOSE_ON_EXIT=FALSE
  mvc:
    problemdetails:
      enabled: true

server:
  address: 127.0.0.1
  port: 8080

# Both are on by default, and springdoc warns until that is said.
springdoc:
  api-docs.enabled: true
  swagger-ui.enabled: true

organic:
  cell:
    strict: true
  jdbc:
    initialize-schema: always
  trace:
    enabled: true
  store:
    persist: [order.*]
  dna:
    membrane:
      Server:
        source: dev.organic.web.HttpMembrane
        params: { order: order.load }
        routes:
          home: { path: /, method: GET, emit: request }
          about: { path: /about, method: GET, emit: request }
          orders: { path: /orders, method: GET, emit: request }
          shop: { path: "/shop/**", method: GET, status: 301, redirect: { pathname: { type: replace, value: /orders } } }
          order: { path: "/api/orders/{order}", method: GET, enter: [api.auth], emit: order.show }
    plasma:
      Router:
        pages:
          /: { template: home, title: Home }
          /orders: { template: orders, title: Orders }
          /about: { template: about, title: About }
        notFound: { template: not-found, title: Not found, status: 404 }
      Styles:
        source: dev.organic.sample.site.Styles
        file: classpath:site.css
        reactOn: css
      Render:
        templates: classpath:pages/
      Payment: { unitPrice: 4.50, cardLimit: 2000 }
      Packing: { perBox: 6 }
      Shipping: {}
      OrderBook: {}
      OrderApi: { key: demo }
      ApiDocs: { source: dev.organic.apidoc.ApiDocs, docs: "classpath:api" }
      Logger: { source: dev.organic.cell.LoggerOrganelle }
      Clock: { source: dev.organic.cell.TimerOrganelle, emit: shop.stocktake, every: 1m }
    genes:
      report-large-orders:
        triggers: "{type: order.placed, quantity: {$gte: 100}}"
        emit: { type: log, level: warn, message: "Order #{orderId} is for #{quantity} of #{item}" }
        to: Logger

# The sample listens on loopback only. In production, keep values masked or ask for a role.
management:
  endpoints:
    web:
      exposure:
        include: [health, chemicals, outbox, genes, plasma, microscope]
  endpoint:
    chemicals:
      show-values: always
    genes:
      show-values: always
    outbox:
      show-values: always
    plasma:
      show-values: always
