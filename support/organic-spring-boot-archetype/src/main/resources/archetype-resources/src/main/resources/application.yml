spring.application.name: ${artifactId}

# Try /hello/world, and then /actuator/microscope. Protect the endpoints before you listen on another address.
server.address: 127.0.0.1
management.endpoints.web.exposure.include: [health, chemicals, plasma, microscope]

organic:
  # A pattern that can never match, or a misspelt property, stops start-up.
  cell.strict: true
  trace.enabled: true
  dna:
    membrane:
      Server:
        source: dev.organic.web.HttpMembrane
        routes:
          hello: { path: "/hello/{name}", method: GET, emit: greet }
    plasma:
      Greeter: { greeting: Hello }
