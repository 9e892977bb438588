// SPDX-License-Identifier: GPL-2.0
/* Diff-Serv over MPLS (RFC 3270): loading, unloading, and devices that come and go. */
#include <linux/module.h>

#include "frad.h"
#include "loop.h"
#include "lsr.h"
#include "netlink.h"
#include "pcp.h"

static void dev_left(struct lsr *lsr, struct net_device *dev)
{
	struct port *port = port_find(lsr, dev->ifindex);

	if (!port)
		return;
	port->users++;
	nl_lsp_del_from(port);
	if (port_is_configured(port))
		nl_dev_notify_del(port);
	port_dev_left(port);
	port_put(port);
}

static int netdev_event(struct notifier_block *nb, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct lsr *lsr;
	int err;

	switch (event) {
	case NETDEV_REGISTER:
		lsr = lsr_of(dev_net(dev));
		err = tagger_dev_arrived(dev);
		if (!err && lsr)
			err = loop_dev_arrived(lsr, dev);
		return notifier_from_errno(err);
	case NETDEV_UP:
		frad_dev_up(dev);
		break;
	case NETDEV_DOWN:
		frad_dev_down(dev);
		break;
	case NETDEV_UNREGISTER:
		/* The event is repeated while a device lingers, when another may have its index. */
		if (dev->reg_state == NETREG_UNREGISTERED)
			break;
		lsr = lsr_of(dev_net(dev));
		if (lsr)
			dev_left(lsr, dev);
		tagger_dev_left(dev);
		/* Generic HDLC clears IFF_UP before it unregisters, so there is no NETDEV_DOWN. */
		frad_dev_down(dev);
		break;
	}
	return NOTIFY_DONE;
}

static struct notifier_block netdev_notifier = {
	.notifier_call = netdev_event,
};

static int __init mplsds_init(void)
{
	int err;

	maps_init();
	/* Without it, a labelled GSO packet is lost at any device that cannot segment it. */
	if (IS_MODULE(CONFIG_NET_MPLS_GSO))
		request_module("mpls_gso");

	err = register_pernet_subsys(&lsr_slot_ops);
	if (err)
		return err;
	err = register_netdevice_notifier(&netdev_notifier);
	if (err)
		goto unregister_slots;
	err = register_pernet_device(&lsr_device_ops);
	if (err)
		goto unregister_notifier;
	err = nl_register();
	if (err)
		goto unregister_devices;
	return 0;

unregister_devices:
	unregister_pernet_device(&lsr_device_ops);
unregister_notifier:
	unregister_netdevice_notifier(&netdev_notifier);
unregister_slots:
	unregister_pernet_subsys(&lsr_slot_ops);
	return err;
}

static void __exit mplsds_exit(void)
{
	nl_unregister();
	/* The notifier stays for as long as any router points to a device. */
	unregister_pernet_device(&lsr_device_ops);
	unregister_netdevice_notifier(&netdev_notifier);
	unregister_pernet_subsys(&lsr_slot_ops);
	rcu_barrier();
}

module_init(mplsds_init);
module_exit(mplsds_exit);

MODULE_DESCRIPTION("Differentiated Services over MPLS (RFC 3270)");
MODULE_LICENSE("GPL");
MODULE_ALIAS_GENL_FAMILY(MPLSDS_FAMILY_NAME);
MODULE_SOFTDEP("pre: mpls_gso");
