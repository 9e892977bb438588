# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# FRR's zebra, staticd and ldpd on the routers r1, r2 and so on, whose ids are 198.18.255.N. A
# router's files, logs included, are in $TMP/ROUTER.

readonly FRR=${FRR_DIR:-/usr/lib/frr}

frr_require()
{
	require "$FRR"/{zebra,staticd,ldpd}
}

# frr_ldp ROUTER DEV... <STATIC_ROUTES: configure it. More may be appended to its ldpd.conf.
frr_ldp()
{
	local id=198.18.255.${1#r}

	mkdir "$TMP/$1"
	: >"$TMP/$1/zebra.conf"
	cat >"$TMP/$1/staticd.conf"
	printf '%s\n' "mpls ldp" " router-id $id" " discovery hello interval 1" \
		" discovery hello holdtime 600" " address-family ipv4" \
		"  discovery transport-address $id" >"$TMP/$1/ldpd.conf"
	printf '  interface %s\n' "${@:2}" >>"$TMP/$1/ldpd.conf"
}

# lib_frr_spawn ROUTER PROGRAM [OPTION...]
lib_frr_spawn()
{
	local files=$TMP/$1/$2

	spawn "$1" "$FRR/$2" -P 0 -f "$files.conf" -i "$files.pid" --log "file:$files.log" \
		--vty_socket "$TMP/$1" -z "$TMP/$1/zserv.api" "${@:3}" >"$files.out" 2>&1
}

# frr_start ROUTER...
frr_start()
{
	local name

	# The package makes this directory at boot.
	if [[ ! -d /run/frr ]]; then
		must install -d -o frr -g frr /run/frr
		at_exit rm -r /run/frr
	fi
	must chmod 755 "$TMP"
	must chown -R frr: "${@/#/$TMP/}"
	for name; do
		lib_frr_spawn "$name" zebra
	done
	for name; do
		must poll test -S "$TMP/$name/zserv.api"
		lib_frr_spawn "$name" staticd
		lib_frr_spawn "$name" ldpd --ctl_socket "$TMP/$name"
	done
}
