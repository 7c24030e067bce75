# Installs each package into a project of its own, and runs the first example of its page. tests/Examples has a program for each, in which
# "// block: <page> <n>" stands for that page's nth block of C#, "// needs:" lists further packages, and "// prints:" is what it has to print.
# "// sdk:" and "// project:" go into its project file.

setting() { sed -n "s|^// $2: ||p" "$1"; }

with_blocks() {
  awk '$1 == "//" && $2 == "block:" {
         for (seen = 0; (getline line < $3) > 0;) {
           if (line == "```") inside = 0
           if (inside && seen == $4) print line
           if (line == "```cs") { inside = 1; seen++ }
         }
         close($3)
         next
       }
       { print }' "$1"
}

# $1 names the route. The function $2 prints the reference to one of our packages, and $3 is what else the route puts into a project.
run_examples() {
  local file package name needed references output projects=()
  for package in "${packages[@]}"; do
    file=tests/Examples/$package.cs name=$1${package//./} references=${3:-}
    references+=$(setting "$file" project)
    for needed in "$package" $(setting "$file" needs); do
      [[ $needed == Interception* ]] && references+=$("$2" "$needed") || references+=$(package_reference "$needed")
    done
    new_project "$name" "$references" "$(setting "$file" sdk)"
    with_blocks "$file" >"$work/$name/Program.cs"
    projects+=("$work/$name/$name.csproj")
  done

  new_solution "$work/$1.slnx" "${projects[@]}"
  quietly dotnet build "$work/$1.slnx"
  for package in "${packages[@]}"; do
    name=$1${package//./}
    if ! output=$(cd "$work/$name" && timeout 120 dotnet "bin/Debug/net10.0/$name.dll" 2>&1) ||
      [[ $output != *"$(setting "tests/Examples/$package.cs" prints)"* ]]; then
      echo "$output" >&2
      fail "the example of $package, on the route $1"
    fi
    echo "Ran its example: $package, on the route $1"
  done
}
