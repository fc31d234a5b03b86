# As an application's own file is: it has entries for much that no slice holds.
organic:
  cell.strict: true
  spring-events.by-class: all
  store.persist: [order.*]
  genes.persist: true
  reactions:
    "[mailer#send]": { attempts: 3 }
  dna:
    membrane:
      Server: { source: dev.organic.web.HttpMembrane }
    plasma:
      Mailer: { password: "${smtp.password}" }
      Clock: { source: dev.organic.cell.TimerOrganelle, emit: tick, every: 1m, scope: cell }
      Stock: { reserve: 5 }
      Stamp: { source: com.example.slices.Parts.Stamp, text: paid }
    genes:
      thank: { triggers: order.placed, emit: mail, to: Mailer }
