databaseChangeLog:
  - changeSet:
      id: 1
      author: shop
      changes:
        - sql: CREATE TABLE customer (id INT PRIMARY KEY)
