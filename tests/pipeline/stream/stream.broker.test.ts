// The built commands against Apache Kafka. The tests are in one file here so that they share one broker.
import "./broker/alerts.ts";
import "./broker/connection.ts";
import "./broker/delivery.ts";
import "./broker/losses.ts";
import "./broker/messages.ts";
