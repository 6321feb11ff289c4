- from:
    uri: platform-http:/orders?httpMethodRestrict=POST
    steps:
      - to: rdssink:jdbc?tableName=orders
