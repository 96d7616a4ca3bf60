// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A module for the guest alone: it exempts the virtio devices from suspension. 9p cannot restore
 * its queues, so the guest would otherwise wake up without its files or a way to report.
 */
#include <linux/module.h>
#include <linux/pci.h>

static int __init awake_init(void)
{
	struct pci_dev *pci = NULL;

	while ((pci = pci_get_device(PCI_VENDOR_ID_REDHAT_QUMRANET, PCI_ANY_ID, pci)))
		dev_pm_syscore_device(&pci->dev, true);
	return 0;
}
module_init(awake_init);

MODULE_DESCRIPTION("Keep a test machine's virtio devices awake");
MODULE_LICENSE("GPL");
