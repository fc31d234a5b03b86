# Shared by the checks that run packaged applications. Gives them a scratch folder, and cleans up after them.
scratch=$(mktemp -d)
server=
trap 'stop_serving; rm -rf "$scratch"' EXIT

maven() {
  mvn --batch-mode --no-transfer-progress "$@" >"$scratch/maven.log" 2>&1 || { tail -n 60 "$scratch/maven.log" >&2; exit 1; }
}

expect() {
  [[ $1 == *"$2"* ]] || { printf 'Expected "%s" in:\n%s\n' "$2" "$1" >&2; exit 1; }
}

# Starts java with these arguments on a free port of loopback, and waits for it.
serve() {
  java "$@" --server.port=0 --server.address=127.0.0.1 >"$scratch/server.log" 2>&1 &
  server=$!
  for _ in $(seq 240); do
    port=$(sed -n 's/.*started on port \([0-9]*\).*/\1/p' "$scratch/server.log")
    [ -z "$port" ] || return 0
    kill -0 $server 2>/dev/null || break
    sleep 0.5
  done
  cat "$scratch/server.log" >&2
  exit 1
}

# Waits for a page to hold a text.
expect_at() {
  local page
  for _ in $(seq 40); do
    page=$(curl -sS --noproxy '*' "http://127.0.0.1:$port$1")
    [[ $page != *"$2"* ]] || return 0
    sleep 0.5
  done
  expect "$page" "$2"
}

stop_serving() {
  [ -z "$server" ] || { kill $server 2>/dev/null || true; wait $server || true; }
  server=
}
