#!/usr/bin/env bash
# Prints the size and the start-up time of samples/MinimalApi as a native program, and of the same routes without the library.
# The time is from the launch until the server listens, as the least of 20 runs.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir "$work/Plain"
echo '<Project Sdk="Microsoft.NET.Sdk.Web"><PropertyGroup><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings></PropertyGroup></Project>' \
  >"$work/Plain/Plain.csproj"
sed -E '/Interception|^ *\[(Log|UseGuard)/d; /class HasDemoKey/,$d' "$repository/samples/MinimalApi/Program.cs" >"$work/Plain/Program.cs"

# Prints the microseconds that the program $1 takes to start.
start_once() {
  local start=${EPOCHREALTIME/[.,]/} line
  coproc server { cd "$work" && exec "$1" --urls http://127.0.0.1:0; }
  while read -r line <&"${server[0]}" && [[ $line != *'Now listening'* ]]; do :; done
  [[ $line == *'Now listening'* ]] || { echo "$1 did not start." >&2; exit 1; }
  echo $((${EPOCHREALTIME/[.,]/} - start))
  kill "$server_PID"
  wait "$server_PID" || true
}

measure() {
  local program=$work/out/${2##*/} least
  dotnet publish "$2" -p:PublishAot=true -p:RunAnalyzers=false --artifacts-path "$repository/artifacts/native" --output "$work/out" >"$work/log" ||
    { cat "$work/log" >&2; exit 1; }
  least=$(for _ in {1..20}; do start_once "$program"; done | sort -n | sed -n 1p)
  awk -v name="$1" -v size="$(wc -c <"$program")" -v time="$least" 'BEGIN { printf "| %s | %.1f MB | %.0f ms |\n", name, size / 1e6, time / 1e3 }'
}

printf '| Native program | Size | Until it listens |\n|---|--:|--:|\n'
measure 'Without the library' "$work/Plain"
measure 'With it' "$repository/samples/MinimalApi"
