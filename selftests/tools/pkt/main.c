// SPDX-License-Identifier: GPL-2.0
/*
 * pkt [-p NETNS_PREFIX] [-w PCAP] <TABLE
 *
 * Send packets and judge what arrives. Each line of the table is a case:
 *
 *	NAME | SEND [+ SEND]... > WANT [> WANT]...
 *
 * Consecutive lines with one NAME, or with an empty one, make one result: "ok NAME" or
 * "not ok NAME", the latter after "# " lines that say why. The exit status is 0 if the table could
 * be run, whatever the results. -w writes every packet that is judged to a capture file.
 *
 * SEND and WANT are a place and KEY=VALUE words. A place is NETNS/DEVICE, or NETNS/socket for an
 * ordinary UDP socket. A device shows only what it receives.
 *
 * Headers, with their defaults in a SEND:
 *
 *	dmac=MAC		the device's own address with the two lowest bits inverted
 *	vlan=ID[:PCP[:TPID]],...	outermost first
 *	mpls=LABEL[:EXP[:TTL[:S]]],...	outermost first; EXP 0, TTL 64, S on the last
 *	ethertype=N
 *	ip=4|6|both		4; "both" runs the case twice
 *	dscp=N|NAME ecn=N ttl=N df=0|1	0, 0, 64, 0
 *	len=BYTES		of the IP packet; by default it has 32 bytes of payload
 *	frag=BYTES mf=0|1	make it a fragment
 *	src=ADDR		198.18.0.2 or 2001:db8::2; a socket's is left to the kernel
 *	dst=ADDR, or net=N	198.19.N.1 or 2001:db8:19:N::1, where N is 0
 *	proto=udp|tcp|icmp|N sport=N dport=N type=N code=N	udp, 10000, 20000; an echo request
 *
 * Only in a SEND:
 *
 *	raw=HEX			these bytes in place of the IP packet
 *	poke=OFFSET:HEX		overwrite bytes of the finished IP packet
 *	cut=BYTES		keep only so many, counted from the top label
 *	count=N rate=PPS	a burst, at once by default. Several SENDs run side by side.
 *	flows=N			cycle through N source ports; count is then N by default
 *	gso=N			from a socket, N datagrams in each write (veth may pass it whole)
 *	priority=N vrf=DEVICE	SO_PRIORITY, and SO_BINDTODEVICE (also for a socket in a WANT)
 *	total=N|MIN-MAX		how many packets must arrive over all WANTs
 *	wait=MS			go on watching so long, for packets that a qdisc or a timer holds
 *	log=FILE		write "FLOW WANT" for each packet that arrives, both counted from 0
 *
 * A WANT has exactly the tags and labels that it lists; a part of one that is left out may be
 * anything. Its IP and transport headers are as sent unless it says otherwise, but for the TTL,
 * which is checked only if given. "*" allows any value. Checksums must be right, unless the kernel
 * has left one to the device, and the payload intact. Below the labels, a packet made with raw,
 * poke or cut must arrive byte for byte. Only in a WANT:
 *
 *	count=N|MIN-MAX|MIN-	by default, as many as the first SEND sends
 *	none			count=0; "NETNS none" watches every device there
 *	ordered=1		they must arrive in the order sent
 *	iif=DEVICE		for a socket, the device that the kernel reports
 *	type=N [code=N]		an ICMP answer to the sender; an error must quote the packet
 *	mtu=N ext=LABEL:EXP:TTL,...	that error's MTU, and its RFC 4950 label stack
 *
 * Fragments take a WANT each, with frag, mf and len. A packet counts for the first WANT that it
 * matches and that is not full. Any other packet in a place that the line names fails the case,
 * except neighbour discovery, multicast, RSVP and LDP.
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pkt.h"

/* A result's later cases are not run once so many have failed. */
#define MAX_FAILURES 3

struct result {
	char *name;
	int failures;
};

static void result_end(struct result *result)
{
	if (result->name)
		printf("%s %s\n", result->failures ? "not ok" : "ok", result->name);
	free(result->name);
	*result = (struct result){};
}

static bool run_version(const char *line, const struct test_case *parsed, long version)
{
	static struct test_case tc;
	char *text = NULL;
	FILE *report;
	size_t size;
	bool passed;

	tc.sends = parsed->sends;
	tc.wants = parsed->wants;
	memcpy(tc.send, parsed->send, tc.sends * sizeof(*tc.send));
	memcpy(tc.want, parsed->want, tc.wants * sizeof(*tc.want));
	for (int i = 0; i < tc.sends; i++)
		build_defaults(&tc.send[i], version);

	report = open_memstream(&text, &size);
	if (!report)
		err(2, "open_memstream");
	passed = run_case(&tc, report);
	fclose(report);
	if (!passed)
		printf("#%s\n%s", strchr(line, '|') + 1, text);
	free(text);
	return passed;
}

static void run_line(const char *line, struct result *result)
{
	static struct test_case tc;
	char *words = strdup(line);

	if (!words)
		err(2, "strdup");
	parse_case(words, &tc);

	if (*tc.name && (!result->name || strcmp(tc.name, result->name))) {
		result_end(result);
		result->name = strdup(tc.name);
	}
	if (!result->name)
		errx(2, "the first case needs a name");

	if (result->failures < MAX_FAILURES) {
		bool both = tc.send[0].hdr.field[F_IP] == IP_BOTH;

		if (!run_version(line, &tc, 4) || (both && !run_version(line, &tc, 6)))
			result->failures++;
	}
	free(words);
}

int main(int argc, char **argv)
{
	struct result result = {};
	const char *prefix = "";
	char *line = NULL;
	size_t size;
	int option;

	while ((option = getopt(argc, argv, "p:w:")) != -1) {
		if (option == 'p')
			prefix = optarg;
		else if (option == 'w')
			tap_write_pcap(optarg);
		else
			errx(2, "usage: pkt [-p NETNS_PREFIX] [-w PCAP] <TABLE");
	}

	netns_init(prefix);
	while (getline(&line, &size, stdin) > 0) {
		const char *start = line + strspn(line, " \t");

		line[strcspn(line, "\n")] = '\0';
		if (*start && *start != '#')
			run_line(start, &result);
	}
	if (!result.name)
		errx(2, "the table is empty");
	result_end(&result);
	free(line);
	return 0;
}
