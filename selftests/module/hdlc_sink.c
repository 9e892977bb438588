// SPDX-License-Identifier: GPL-2.0
/* A generic-HDLC device with no hardware, hdlcsink. What it sends is only there to be captured. */
#include <linux/hdlc.h>
#include <linux/module.h>

static struct net_device *sink;

static int sink_attach(struct net_device *dev, unsigned short encoding, unsigned short parity)
{
	return 0;
}

static netdev_tx_t sink_xmit(struct sk_buff *skb, struct net_device *dev)
{
	dev_consume_skb_any(skb);
	return NETDEV_TX_OK;
}

static int sink_close(struct net_device *dev)
{
	hdlc_close(dev);
	return 0;
}

static const struct net_device_ops sink_ops = {
	.ndo_open = hdlc_open,
	.ndo_stop = sink_close,
	.ndo_start_xmit = hdlc_start_xmit,
	.ndo_siocwandev = hdlc_ioctl,
};

static int __init sink_init(void)
{
	int err;

	sink = alloc_hdlcdev(NULL);
	if (!sink)
		return -ENOMEM;
	strscpy(sink->name, "hdlcsink", sizeof(sink->name));
	sink->netdev_ops = &sink_ops;
	dev_to_hdlc(sink)->attach = sink_attach;
	dev_to_hdlc(sink)->xmit = sink_xmit;
	err = register_hdlc_device(sink);
	if (err)
		free_netdev(sink);
	return err;
}

static void __exit sink_exit(void)
{
	unregister_hdlc_device(sink);
	free_netdev(sink);
}

module_init(sink_init);
module_exit(sink_exit);

MODULE_DESCRIPTION("A generic-HDLC device for the tests of mplsds");
MODULE_LICENSE("GPL");
