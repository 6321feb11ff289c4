CREATE TABLE exported (id INT, customer STRING, amount DECIMAL(8,2))
WITH ('connector' = 'filesystem', 'path' = 'orders.csv', 'format' = 'csv');

CREATE TABLE paid (id INT, customer STRING, amount DECIMAL(8,2), PRIMARY KEY (id) NOT ENFORCED)
WITH (
  'connector' = 'rds',
  'url' = '{{db.url}}',
  'userName' = '{{db.user}}',
  'password' = '{{db.password}}',
  'tableName' = 'orders'
);

INSERT INTO paid SELECT * FROM exported WHERE amount > 0;
