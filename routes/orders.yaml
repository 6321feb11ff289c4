# Five changes fold into two rows: order 1 is merged, and order 3 comes and goes.
- route:
    id: first-run
    from:
      uri: timer:once?repeatCount=1&delay=0
      steps:
        - setBody:
            constant: |
              {"id": 1, "customer": "Ada", "amount": 19.99, "status": "new"}
              {"id": 2, "customer": "Lin", "amount": 5, "status": "new"}
              {"id": 3, "customer": "Sam", "amount": 7.5, "status": "new"}
              {"id": 1, "status": "paid"}
              {"op": "d", "before": {"id": 3}, "after": null, "source": {}}
        - to:
            uri: rdssink:h2
            parameters:
              tableName: orders
              autoCreate: true
              primaryKey: id
              columns: id INT, customer VARCHAR(40), amount DECIMAL(8,2), status VARCHAR(10)
