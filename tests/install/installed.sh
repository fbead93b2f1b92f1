#!/bin/bash
# Builds, installs and packages a copy of the project, deletes the copy and its build, moves the
# installed tree, and then uses what is left as a stranger would.
set -uo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit
export CMAKE_BUILD_PARALLEL_LEVEL=${PANELSIM_JOBS:-2}
moved="$scratch/moved tree" unpacked=$scratch/unpacked

prepare() {
    mkdir source
    "$root/scripts/list-files" | tar -C "$root" -cf - --verbatim-files-from -T - | tar -C source -xf -
    cp -r source/tests/install/consumer consumer
    git -C source init --quiet --initial-branch=main
    git -C source add --all
    git -C source -c user.name=test -c user.email= -c commit.gpgSign=false commit --quiet -m Copy
    git clone --quiet --bare source panelsim.git

    cmake -S source -B build -DPANELSIM_TESTS=OFF -DPANELSIM_EXAMPLES=OFF
    cmake --build build
    cmake --install build --prefix "$scratch/first"
    cpack --config build/CPackConfig.cmake -B packages
    mv packages/panelsim_*.deb panelsim.deb
    dpkg-deb --extract panelsim.deb "$unpacked"
    mv first "$moved"
    rm -rf source build packages
}

tree_is_complete() {
    local file
    for file in bin/panelsim include/panelsim.h lib/libpanelsim.{a,so} lib/pkgconfig/panelsim.pc \
        lib/cmake/panelsim/panelsim-{config,systemc,verilator}.cmake share/man/man1/panelsim.1 \
        share/bash-completion/completions/panelsim share/doc/panelsim/copyright; do
        ls -L "$1/$file"
    done
    find "$1" -name 'panelsim_ste2002.sv' | grep .
    find "$1/include" -name 'systemc.hpp' | grep .
}

tree_names_no_folder_that_is_gone() {
    ! grep -rlF "$scratch" "$1"
}

tree_runs_its_vectors() {
    "$1/bin/panelsim" run "$1/share/panelsim/vectors"
}

tree_runs_a_linux_program() {
    PATH=$PATH:/usr/sbin "$1/bin/panelsim" exec --chip 'vcom stvm100 wp=1' -- \
        sh -c 'i2cset -y 1 0x4f 0x55 && i2cget -y 1 0x4f' | grep -x 0x54
}

tree_takes_a_screenshot() {
    rm -f shot.png
    env -u DISPLAY -u WAYLAND_DISPLAY "$1/bin/panelsim" view consumer/picture.vec --screenshot shot.png
    file shot.png | grep 'PNG image data'
}

program_finds_its_companions_through_a_link() {
    mkdir -p linked/bin
    ln -s "$moved/bin/panelsim" linked/bin/
    tree_runs_a_linux_program "$scratch/linked"
}

libraries_export_only_psim_names() {
    nm --dynamic --defined-only --format=just-symbols "$moved/lib/libpanelsim.so" >shared.txt
    nm --extern-only --defined-only --format=just-symbols "$moved/lib/libpanelsim.a" >static.txt
    grep -qx psim_board_new shared.txt
    grep -qx psim_board_new static.txt
    ! grep -v '^psim_' shared.txt static.txt
}

# Every shared library that a file needs comes from a package that the .deb depends on, and every
# library package that it depends on is needed.
deb_dependencies_are_true() {
    local library
    dpkg-deb --field panelsim.deb Depends | tr , '\n' | awk '{ print $1 }' | sort -u >declared.txt
    {
        find "$unpacked" -type f -exec sh -c 'readelf --dynamic "$@" 2>/dev/null; true' - {} + |
            sed -n 's/.*NEEDED.*\[\(.*\)\]/\1/p'
        # This one is loaded when it is needed, by a name that stands in the program.
        grep -aoE 'libzip\.so\.[0-9]+' "$unpacked/usr/bin/panelsim"
    } | sort -u | while read -r library; do
        dpkg-query --search "*/$(cc -dumpmachine)/$library" | cut -d: -f1
    done | sort -u >needed.txt
    grep -x libc6 needed.txt
    grep -E '^z?lib' declared.txt | diff - needed.txt
}

project_builds_through_pkg_config() {
    local flags
    export PKG_CONFIG_PATH=$moved/lib/pkgconfig
    [[ "panelsim $(pkg-config --modversion panelsim)" == "$("$moved/bin/panelsim" --version)" ]]
    pkg-config --cflags --libs panelsim | xargs cc consumer/main.c -o dynamic
    ./dynamic
    # With every public function pulled in, to show that Libs.private is enough.
    flags=$(nm -D --defined-only -j "$moved/lib/libpanelsim.so" | sed 's/^/-Wl,-u,/')
    { echo "$flags" && pkg-config --static --cflags --libs panelsim; } |
        xargs cc -static consumer/main.c -o static
    ./static
}

vendors_drivers_build_through_pkg_config() {
    local example examples=$moved/share/doc/panelsim/examples/sdk
    export PKG_CONFIG_PATH=$moved/lib/pkgconfig
    for example in stm32:stm32-hal pico:pico-sdk esp:esp-idf; do
        pkg-config --cflags --libs "panelsim-${example#*:}" |
            xargs cc "$examples/${example%:*}.c" -o "${example%:*}"
    done
    "$moved/bin/panelsim" exec --chip 'lcd ste2002' --map lcd.res=GP6 --after "$examples/stripes.vec" -- ./pico
}

vendors_drivers_build_through_find_package() {
    cmake -S "$moved/share/doc/panelsim/examples/sdk" -B vendors -DCMAKE_PREFIX_PATH="$moved"
    cmake --build vendors
    ctest --test-dir vendors --output-on-failure | tee ctest.txt
    grep -q '0 tests failed out of 3$' ctest.txt
}

# consumer_passes BUILD CMAKE_OPTION
consumer_passes() {
    cmake -S consumer -B "$1" "$2"
    cmake --build "$1"
    ctest --test-dir "$1" --output-on-failure | tee ctest.txt
    grep -q '0 tests failed out of 3$' ctest.txt
}

project_builds_through_find_package() {
    consumer_passes found -DCMAKE_PREFIX_PATH="$moved"
}

project_builds_through_fetch_content() {
    consumer_passes fetched -DGIT_URL="file://$scratch/panelsim.git"
}

fetch_content_builds_and_installs_only_what_is_used() {
    cmake -S consumer -B lean -DGIT_URL="file://$scratch/panelsim.git" -DONLY_THE_LIBRARY=ON
    cmake --build lean
    cmake --install lean --prefix lean-prefix
    diff <(find lean-prefix ! -type d) - <<<lean-prefix/bin/with_panelsim
    diff <(find lean/_deps/panelsim-build -mindepth 1 -maxdepth 1 -name '*panelsim*' -printf '%f\n') - <<<libpanelsim.a
    cmake --install fetched --prefix full-prefix
    find full-prefix -name 'libpanelsim.so.*' | grep .
    ! ls fetched/_deps/panelsim-build/panelsim-*
}

passed=0 failed=0
# check RULE [ARGUMENT]: shows what the rule printed only if it fails.
check() {
    (set -e && "$@") >log.txt 2>&1
    local status=$? name="${*//$scratch\//}"
    if ((status == 0)); then
        echo "ok      $name"
        passed=$((passed + 1))
    else
        cat log.txt
        echo "FAILED  $name"
        failed=$((failed + 1))
    fi
}

check prepare
((failed == 0)) || exit 1
for tree in "$moved" "$unpacked/usr"; do
    for rule in tree_is_complete tree_names_no_folder_that_is_gone tree_runs_its_vectors \
        tree_runs_a_linux_program tree_takes_a_screenshot; do
        check "$rule" "$tree"
    done
done
check program_finds_its_companions_through_a_link
check libraries_export_only_psim_names
check deb_dependencies_are_true
check project_builds_through_pkg_config
check project_builds_through_find_package
check vendors_drivers_build_through_pkg_config
check vendors_drivers_build_through_find_package
check project_builds_through_fetch_content
check fetch_content_builds_and_installs_only_what_is_used
echo "install: $passed passed, $failed failed"
((failed == 0))
