- from:
    uri: file:inbox?move=.done&moveFailed=.failed
    steps:
      - to: rdssink:jdbc?tableName=orders
