#!/usr/bin/env bash
# Prints the build step's time on a project of 1,000 marked classes, as MSBuild reports it for the task, in each mode.
# Each build is a new MSBuild process, so the time includes loading and compiling the step itself.
# Usage: benchmarks/build-step.sh [runs]
set -euo pipefail
export DOTNET_NOLOGO=1 DOTNET_CLI_UI_LANGUAGE=en MSBUILDDISABLENODEREUSE=1
runs=${1:-5}
[[ $runs =~ ^[1-9][0-9]*$ ]] || { echo "The number of runs must be a positive integer, not '$runs'." >&2; exit 2; }
repository=$(cd "$(dirname "$0")/.." && pwd)
project=$(mktemp -d)
trap 'rm -rf "$project"' EXIT

cat >"$project/Shop.csproj" <<XML
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <RunAnalyzers>false</RunAnalyzers>
  </PropertyGroup>
  <ItemGroup><ProjectReference Include="$repository/src/Interception/Interception.csproj" /></ItemGroup>
  <Import Project="$repository/src/Interception.Build/Interception.Build.targets" />
</Project>
XML

# $1 is the attribute of each class, and $2 the argument that each passes to Select.
write_classes() {
  for i in $(seq 1000); do
    cat <<CS
$1 public sealed class Service$i(string name)
{
    public string Name { get; } = name;
    public int A(int x) => B(x) + 1;
    public int B(int x) => x * $i;
    public string C(string text) => text + Name;
    public void D(List<int> items) { foreach (var item in items) A(item); }
    public async Task<int> E(int x) { await Task.Yield(); return A(x); }
    public int F(int[] items) => items.Select($2).Sum();
    public T G<T>(T value) => value;
    internal bool H(Guid id) => id == Guid.Empty;
}
CS
  done >"$project/Services.cs"
}

# Only this project gets the mode, which a property on the command line would hand to the library too.
set_mode() {
  echo "<Project><PropertyGroup><InterceptionMode>$1</InterceptionMode></PropertyGroup></Project>" >"$project/Directory.Build.props"
}

# Builds, and prints the task's milliseconds, or nothing if it did not run. The log must have the text $1.
step_time() {
  if ! dotnet build "$project" -m:1 -tl:off -v:n -clp:PerformanceSummary >"$project/log" || ! grep -q "$1" "$project/log"; then
    cat "$project/log" >&2
    return 1
  fi
  awk '$2 == "ms" && $3 == "Interception.Build.OpenClasses" { print $1 }' "$project/log"
}

measure() {
  local title=$1 expected=$2 times=()
  for _ in $(seq "$runs"); do
    write_classes "$3" "$4"
    times+=("$(step_time "$expected")")
  done
  printf '%s\n' "${times[@]}" | sort -n |
    awk -v title="$title" '{ t[NR] = $1 } END { printf "%-48s median %d ms (%d to %d, %d runs)\n", title, t[int((NR + 1) / 2)], t[1], t[NR], NR }'
}

measure '1,000 classes, none marked' 'nothing to open' '' 'x => B(x)'
measure '1,000 marked classes' 'opened 1000 class' '[Interception.CatchError]' 'x => B(x)'
measure '1,000 marked classes, a method group in each' 'opened 1000 class' '[Interception.CatchError]' 'B'
measure '1,000 guarded classes, opened and woven' 'opened 1000 class(es) and wove 1000' '[Interception.UseGuard<Interception.IGuard>]' 'B'
set_mode Woven
measure '1,000 marked classes, woven' 'opened 0 class(es) and wove 1000' '[Interception.CatchError]' 'x => B(x)'
unchanged=$(step_time 'Build succeeded')
printf '%-48s %s\n' 'A build with no change' "${unchanged:-the step did not run}${unchanged:+ ms}"
