# Checks that what was written against the released version keeps working, and that what it stored opens whole.
released_commit=5aa1de0f555c73485508eb4d3eecb9ae3097e881
released_version=0.1.0-$suffix

pack_released() {
  mkdir "$work/released"
  git archive "$released_commit" | tar -x -C "$work/released" || fail "the released commit is not in this clone: fetch its whole history"
  new_solution "$work/Released.slnx" "$work"/released/src/*/*.csproj
  quietly dotnet pack "$work/Released.slnx" --configuration Debug -p:Version="$released_version" --output "$work/feed"
}

# Builds tests/Upgrade as the project $1, on the packages in the version $2.
build_upgrade() {
  new_project "$1" "<PropertyGroup><AssemblyName>Upgrade</AssemblyName></PropertyGroup>
    $(package_reference Interception.EntityFrameworkCore "$2") $(package_reference Microsoft.EntityFrameworkCore.Sqlite)"
  cp tests/Upgrade/*.cs "$work/$1"
  quietly dotnet build "$work/$1" --output "$work/$1/out"
}

# Has the program in the folder $1 read a copy of the stored databases.
write_report() {
  cp -r "$work/stored" "$work/$1/stored"
  dotnet "$work/$1/out/Upgrade.dll" read "$work/$1/stored" >"$work/$1/report" 2>"$work/$1/log" || fail "$1 did not run: $(cat "$work/$1/log")"
}

expect_same() {
  write_report "$1"
  diff "$work/Released/report" "$work/$1/report" || fail "$2 differs from the released version"
  echo "As on the released version: $2"
}

check_upgrade() {
  build_upgrade Released "$released_version"
  mkdir "$work/stored"
  quietly dotnet "$work/Released/out/Upgrade.dll" write "$work/stored"
  write_report Released
  grep -q 'OrderLine .*Count=2' "$work/Released/report" || fail "the released version has stored nothing: $(cat "$work/Released/report")"

  build_upgrade Recompiled "$version"
  expect_same Recompiled 'the program, recompiled, and its databases'

  mkdir "$work/Unchanged"
  cp -r "$work/Recompiled/out" "$work/Unchanged"
  cp "$work/Released/out/Upgrade".{dll,pdb} "$work/Unchanged/out"
  expect_same Unchanged 'the program as it was compiled, and its databases'
}
