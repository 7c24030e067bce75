# Checks that what was written against a released version keeps working, and that what it stored opens whole.
# The programs are in tests/Upgrade. Each is tried against the release that it was written for, and against every later one.

# To add a release, add its version and its commit at the end.
releases=(
  0.1.0:5aa1de0f555c73485508eb4d3eecb9ae3097e881
  0.2.0:1d551d755b074c9155a5f90e46e0e24bc343cbe5
)

# The public API is compared with the newest release's, which has passed the same comparison with those before it.
released_version=${releases[-1]%:*}-$suffix

pack_released() {
  local release folder
  for release in "${releases[@]}"; do
    folder=$work/source-${release%:*}
    mkdir "$folder"
    git archive "${release#*:}" | tar -x -C "$folder" || fail "release ${release%:*} is not in this clone: fetch its whole history"
    new_solution "$folder/Released.slnx" "$folder"/src/*/*.csproj
    quietly dotnet pack "$folder/Released.slnx" --configuration Debug -p:Version="${release%:*}-$suffix" --output "$work/feed"
  done
}

# Builds the sources in tests/Upgrade/$2 as the assembly $3, into the folder $1/out, with the further lines $4 in its project.
build_upgrade() {
  new_project "$1" "<PropertyGroup><AssemblyName>$3</AssemblyName></PropertyGroup> $4"
  cp "tests/Upgrade/$2"/*.cs "$work/$1"
  quietly dotnet build "$work/$1" --output "$work/$1/out"
}

# Makes the folder $1 of today's build in $2, with the assemblies that follow as the released build in $3 has them.
mix() {
  local assembly
  mkdir "$work/$1"
  cp -r "$work/$2/out" "$work/$1"
  for assembly in "${@:4}"; do
    cp "$work/$3/out/$assembly".{dll,pdb} "$work/$1/out"
  done
}

# Runs the program in the folder $1 with the arguments that follow, and keeps what it prints.
write_report() {
  dotnet "$work/$1/out/Upgrade.dll" "${@:2}" >"$work/$1/report" 2>"$work/$1/log" || fail "$1 did not run: $(cat "$work/$1/log")"
}

# Fails unless the program in the folder $2 has printed what the released one in $1 has. $3 says what it is.
expect_same() {
  diff "$work/$1/report" "$work/$2/report" || fail "$3 differs from release $release"
  echo "As on release $release: $3"
}

build_shop() {
  build_upgrade "$1" . Upgrade "$(package_reference Interception.EntityFrameworkCore "$2") $(package_reference Microsoft.EntityFrameworkCore.Sqlite)"
}

read_databases() {
  rm -rf "$work/$1/stored"
  cp -r "$work/stored-$release" "$work/$1/stored"
  write_report "$1" read "$work/$1/stored"
}

check_shop() {
  local old=Shop-$release
  build_shop "$old" "$release-$suffix"
  mkdir "$work/stored-$release"
  write_report "$old" write "$work/stored-$release"
  read_databases "$old"
  grep -q 'OrderLine .*Count=2' "$work/$old/report" || fail "release $release has stored nothing: $(cat "$work/$old/report")"

  [ -d "$work/Shop" ] || build_shop Shop "$version"
  read_databases Shop
  expect_same "$old" Shop 'a shop, recompiled, and its databases'

  mix "$old-unchanged" Shop "$old" Upgrade
  read_databases "$old-unchanged"
  expect_same "$old" "$old-unchanged" 'a shop as it was compiled, and its databases'
}

# Builds the library of tests/Upgrade/Shapes into the folder $1-library, on the packages in the version $2.
build_shapes_library() {
  build_upgrade "$1-library" Shapes/Library Library "$(package_reference Interception "$2")
    <PropertyGroup><InterceptionMode>$mode</InterceptionMode><OutputType>Library</OutputType><NoWarn>INT025</NoWarn></PropertyGroup>"
}

# Builds its app into the folder $1 and runs it. The app is compiled against the library of the folder $3, as against a package.
run_shapes() {
  build_upgrade "$1" Shapes/App Upgrade "$(package_reference Interception.Autofac "$2") $(package_reference Interception.DependencyInjection "$2")
    $(package_reference Autofac.Extensions.DependencyInjection) <PropertyGroup><InterceptionMode>$mode</InterceptionMode></PropertyGroup>
    <ItemGroup><Reference Include=\"$work/$3-library/out/Library.dll\" /></ItemGroup>"
  write_report "$1"
}

check_shapes() {
  local mode=$1 old=Shapes-$1-$release new=Shapes-$1
  build_shapes_library "$old" "$release-$suffix"
  run_shapes "$old" "$release-$suffix" "$old"
  grep -q 'Strongroom.Made() = strongroom 1.5 .*three' "$work/$old/report" && grep -q 'strongroom 1.5: 1 GuardRefusedException' "$work/$old/report" ||
    fail "release $release has intercepted nothing: $(cat "$work/$old/report")"

  [ -d "$work/$new" ] || { build_shapes_library "$new" "$version" && run_shapes "$new" "$version" "$new"; }
  expect_same "$old" "$new" "every shape of method, recompiled in the mode $mode"

  mix "$old-unchanged" "$new" "$old" Upgrade Library
  write_report "$old-unchanged"
  expect_same "$old" "$old-unchanged" "every shape of method, as it was compiled in the mode $mode"

  run_shapes "$old-mixed" "$version" "$old"
  expect_same "$old" "$old-mixed" "its library inside an app that is compiled today, in the mode $mode"
}

build_node() {
  build_upgrade "$1" Cache Upgrade "$(package_reference Interception.Caching "$2") $(package_reference Interception.DependencyInjection "$2")"
}

# Has the node $1 read with the stamp $2, and fails unless the five answers have the stamps $3.
expect_stamps() {
  write_report "$1" "$store" read "$2"
  [ "$(cat "$work/$1/report")" = "$3" ] || fail "the cache that is shared with release $release: $1 read '$(cat "$work/$1/report")', and not '$3'"
}

# The node $1 fills a cache. The node $2 reads it, and evicts the tags of the first three answers.
take_turns() {
  local store
  store=$(mktemp -d "$work/cache.XXXXXX")
  expect_stamps "$1" a 'a a a a a'
  expect_stamps "$2" b 'a a a a a'
  write_report "$2" "$store" evict
  expect_stamps "$1" c 'c c c a a'
  expect_stamps "$2" d 'c c c a a'
}

check_cache() {
  build_node "Node-$release" "$release-$suffix"
  [ -d "$work/Node" ] || build_node Node "$version"
  take_turns "Node-$release" Node
  take_turns Node "Node-$release"
  echo "Shared with a node of release $release: a cache's entries and evictions, both ways"
}

# Whether the release that is being checked is $1 or a later one.
is_since() { printf '%s\n' "$1" "$release" | sort --version-sort --check=quiet; }

check_upgrade() {
  local release
  for release in "${releases[@]%:*}"; do
    check_shop
    if is_since 0.2.0; then
      check_shapes Proxy
      check_shapes Woven
      check_cache
    fi
  done
}
