/* The medium under an open file, from sysfs. */
#ifndef SM_IO_DEVICE_H
#define SM_IO_DEVICE_H

#include <shadowmatch/device.h>

sm_medium sm_medium_of(int fd);

#endif
