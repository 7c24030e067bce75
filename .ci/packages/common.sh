# What the checks of the packages share. They work in the folder $work, outside the checkout.
pinned_versions=$(dotnet msbuild src/Interception -getItem:PackageVersion)

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Prints a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { echo "$output" >&2; fail "$*"; }
}

# Writes the solution $1, of the projects that follow.
new_solution() {
  { echo '<Solution>'; printf '<Project Path="%s" />\n' "${@:2}"; echo '</Solution>'; } >"$1"
}

# Writes the project file for the folder $1, with the references $2 and, if it is not the plain one, the SDK $3.
new_project() {
  mkdir -p "$work/$1"
  cat >"$work/$1/$1.csproj" <<XML
<Project Sdk="${3:-Microsoft.NET.Sdk}">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
    <RestoreAdditionalProjectSources>$work/feed</RestoreAdditionalProjectSources>
  </PropertyGroup>
  $2
</Project>
XML
}

# Prints a reference to the package $1, in the version $2 or else in the one that the repository pins.
package_reference() {
  local pinned=${2:-$(grep -A 1 "\"Identity\": \"$1\"" <<<"$pinned_versions" | sed -nE 's/.*"Version": "(.*)".*/\1/p')}
  echo "<ItemGroup><PackageReference Include=\"$1\" Version=\"$pinned\" /></ItemGroup>"
}
