# For development: `docker compose up --wait` starts a broker, a sandbox registry and a worker with the logins ote-a and
# ote-b. Publish to amqp://guest:guest@127.0.0.1:5672; RABBITMQ_PORT and MONITOR_PORT choose other ports.
# `docker compose up --wait rabbitmq` starts the broker alone, as the npm scripts do where no RabbitMQ is installed.
services:
  rabbitmq:
    image: rabbitmq:4
    # RabbitMQ stores its data under the host name, which would otherwise change with each new container.
    hostname: rabbitmq
    # As root, an early health check writes an Erlang cookie that the broker cannot read.
    user: rabbitmq
    ports:
      - '127.0.0.1:${RABBITMQ_PORT:-5672}:5672'
    volumes:
      - rabbitmq:/var/lib/rabbitmq
    healthcheck:
      test: ['CMD', 'rabbitmq-diagnostics', '--quiet', 'check_port_listener', '5672']
      interval: 5s
      timeout: 15s
      retries: 5
      start_period: 60s

  # The sandbox writes the worker's configuration, with a new certificate at each start. Restart the worker after it.
  sandbox:
    build: .
    command: ['sandbox', '--host', 'sandbox', '--write-config', '/var/lib/eppq/sandbox.json']
    environment:
      EPPQ_AMQP_URL: amqp://guest:guest@rabbitmq
    volumes:
      - eppq:/var/lib/eppq
    healthcheck:
      test: ['CMD', 'node', '-e', "net.connect(7700, 'sandbox', () => process.exit(0))"]
      interval: 5s
      start_period: 30s

  worker:
    build: .
    environment:
      EPPQ_CONFIG: /var/lib/eppq/sandbox.json
    ports:
      - '127.0.0.1:${MONITOR_PORT:-9464}:9464'
    volumes:
      - eppq:/var/lib/eppq
    # This gives the worker time to finish the commands in flight and to log out.
    stop_grace_period: 90s
    depends_on:
      rabbitmq:
        condition: service_healthy
      sandbox:
        condition: service_healthy

volumes:
  rabbitmq:
  eppq:
