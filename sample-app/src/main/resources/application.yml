spring:
  application:
    name: sample

server:
  address: 127.0.0.1
  port: 8080

organic:
  dna:
    membrane:
      Server:
        source: dev.organic.sample.site.Server
        except: ["/actuator/**", /error]
    plasma:
      Router:
        pages:
          /: { template: home, title: Home }
          /about: { template: about, title: About }
        notFound: { template: not-found, title: Not found, status: 404 }
      Styles:
        source: dev.organic.sample.site.Styles
        file: classpath:site.css
        reactOn: css
      Render:
        templates: classpath:pages/

# The sample listens on loopback only. In production, keep values masked or ask for a role.
management:
  endpoints:
    web:
      exposure:
        include: [health, chemicals]
  endpoint:
    chemicals:
      show-values: always
