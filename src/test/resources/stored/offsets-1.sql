CREATE TABLE rdssink_offsets (
  id VARCHAR(64) NOT NULL PRIMARY KEY,
  consumer_group VARCHAR(255) NOT NULL,
  topic VARCHAR(255) NOT NULL,
  partition_id INT NOT NULL,
  sink_id VARCHAR(255) NOT NULL,
  next_offset BIGINT NOT NULL,
  format_version INT NOT NULL
);
INSERT INTO rdssink_offsets VALUES
  ('bd80b264ca9fdee7c7f05a63874be5567c3507c4e869aea2084b44c93c502c1c', 'stored-orders-group', 'stored-orders', 0, 'orders', 2, 1);
