organic:
  store.persist: [order.*]
  cell.strict: true
  reactions:
    "[absent#work]": { attempts: 3 }
  dna:
    plasma:
      Billing: { price: 2.5 }
      Absent: {}
      Logger: { source: dev.organic.cell.LoggerOrganelle }
      One: { source: dev.organic.test.OrganicTestTests.Echo, says: one }
      Two: { source: dev.organic.test.OrganicTestTests.Echo, says: two }
    genes:
      audit: { triggers: invoice, emit: log, to: Logger }
