#!/usr/bin/env bash
# Prints what the analyzers add to the compile time of 1,000 marked classes, in a project with the SDK's default settings.
# The time is the CPU time of a warm compiler server, so other load counts for little. It is read from /proc, which needs Linux.
# Usage: benchmarks/analyzers.sh [runs]
set -euo pipefail
export DOTNET_NOLOGO=1 DOTNET_CLI_UI_LANGUAGE=en
runs=${1:-15}
[[ $runs =~ ^[1-9][0-9]*$ ]] || { echo "The number of runs must be a positive integer, not '$runs'." >&2; exit 2; }
repository=$(cd "$(dirname "$0")/.." && pwd)
project=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server"; rm -rf "$project"' EXIT
cd "$project"

cat >Shop.csproj <<XML
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
  </PropertyGroup>
  <ItemGroup><ProjectReference Include="$repository/src/Interception/Interception.csproj" /></ItemGroup>
  <Import Project="$repository/src/Interception.Build/Interception.Build.targets" />
  <Target Name="SaveArguments" AfterTargets="CoreCompile">
    <WriteLinesToFile File="with.rsp" Lines="@(CscCommandLineArgs)" />
  </Target>
</Project>
XML

for i in $(seq 1000); do
  cat >"Service$i.cs" <<CS
namespace Shop;

[Interception.CatchError]
public sealed class Service$i(string name)
{
    public string Name { get; } = name;
    public int A(int x) => B(x) + 1;
    public int B(int x) => x * $i;
    public List<string> C(string text) => new() { text + Name };
    public void D(List<int> items) { foreach (var item in items) A(item); }
    public async Task<int> E(int x) { await Task.Yield(); return A(x); }
    public int F(int[] items) => items.Select(x => B(x)).Sum();
    public T G<T>(T value) => value;
    internal bool H(Guid id) => id == Guid.Empty;
}
CS
done

dotnet build -p:ProvideCommandLineArgs=true >log || { cat log >&2; exit 1; }
grep -q '^/analyzer:.*Interception\.Analyzers\.dll' with.rsp || { echo 'The compiler did not get the analyzers.' >&2; exit 1; }
sed -i '/^\/noconfig$/d' with.rsp
grep -v '^/analyzer:.*Interception\.\(Analyzers\|CodeFixes\)\.dll' with.rsp >without.rsp

compiler=$(dotnet msbuild -getProperty:RoslynTargetsPath)/bincore
pipe=interception-$$
# The server and background collectors spin while they wait, which would count as work.
DOTNET_gcServer=0 DOTNET_gcConcurrent=0 dotnet "$compiler/VBCSCompiler.dll" "-pipename:$pipe" &
server=$!
sleep 3

compile() { dotnet "$compiler/csc.dll" "-shared:$pipe" -noconfig -nologo "$@"; }
cpu_milliseconds() { awk -v hz="$(getconf CLK_TCK)" '{ print int(($14 + $15) * 1000 / hz) }' "/proc/$server/stat"; }
median() { sort -n "$1" | awk '{ t[NR] = $1 } END { print t[int((NR + 1) / 2)] }'; }

# The rounds up to number 0 warm the server up. The compiler's own report is in elapsed time, so load inflates it.
for round in $(seq -7 "$runs"); do
  for kind in without with; do
    before=$(cpu_milliseconds)
    compile "@$kind.rsp" -reportanalyzer >report
    ((round < 1)) || echo $(($(cpu_milliseconds) - before)) >>"$kind.times"
  done
  ((round < 1)) || awk '$3 == "Interception.Analyzers," { print int($1 * 1000); exit }' report >>reported.times
done

summary() { printf '%-40s median %d ms (%s)\n' "$1" "$(median "$2")" "$(sort -n "$2" | xargs)"; }
summary 'CPU time without the analyzers' without.times
summary 'CPU time with them' with.times
summary "Their time in the compiler's report" reported.times
paste without.times with.times reported.times | awk '
  { without += $1; with += $2; if (NR == 1 || $3 < least) least = $3 }
  END { printf "They add %.1f%% to the mean CPU time. The shortest report is %.1f%% of it.\n", (with - without) * 100 / without, least * NR * 100 / without }'
