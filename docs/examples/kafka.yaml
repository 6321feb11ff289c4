- from:
    uri: kafka:orders
    steps:
      - to: rdssink:jdbc?tableName=orders
