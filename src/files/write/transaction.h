/* A change to an HDF5 file that happens wholly or not at all. HDF5 rewrites its trees and heaps in place, in an order
   of its own, so a kill between two of its writes can lose frames from long before. Not collective. */
#pragma once

#include "files/write/journal.h"

#include <hdf5.h>

typedef struct {
  hid_t file; /* invalid if it could not be opened */
  Journal journal;
  haddr_t end; /* of the space that HDF5 uses */
} Transaction;

void TransactionBegin(Transaction *transaction, const char *path);

/* Closes the file, and keeps the change if `commit`. Returns whether it was kept. */
bool TransactionEnd(Transaction *transaction, bool commit);
