databaseChangeLog:
  - include: { file: migrations/own-changelog.yaml }
  - include: { file: dev/organic/outbox/schema/changelog.xml }
