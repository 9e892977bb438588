// SPDX-License-Identifier: GPL-2.0
#include "daemon/kernel.h"

const struct service *const services[] = {
	&rsvp_service,
	&ldp_service,
	&head_end_service,
	NULL,
};

int services_start(struct daemon *d, struct error *err)
{
	for (; services[d->services_running]; d->services_running++)
		if (services[d->services_running]->start(d, err))
			return -1;
	return 0;
}

void services_stop(struct daemon *d)
{
	for (; d->services_running; d->services_running--)
		services[d->services_running - 1]->stop(d);
}

bool services_wind_down(struct daemon *d)
{
	bool ready = true;

	for (unsigned int i = d->services_running; i--;)
		if (services[i]->wind_down && !services[i]->wind_down(d))
			ready = false;
	return ready;
}

void services_send(struct daemon *d)
{
	batch_flush(d);
	for (unsigned int i = 0; services[i] && i < d->services_running; i++)
		if (services[i]->send)
			services[i]->send(d);
}
