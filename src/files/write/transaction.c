/* A file driver that hands HDF5's reads and writes to a journal. */
#include "files/write/transaction.h"

#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

typedef struct {
  H5FD_t common; /* HDF5's part comes first */
  Transaction *transaction;
} Handle;

static Transaction *Of(const H5FD_t *handle) { return ((const Handle *)handle)->transaction; }

static H5FD_t *Open(const char *name, unsigned flags, hid_t access, haddr_t largest)
{
  Transaction *const *transaction = H5Pget_driver_info(access);
  Handle *handle = transaction ? calloc(1, sizeof *handle) : NULL;
  if (handle) handle->transaction = *transaction;
  return (H5FD_t *)handle;
}

static herr_t Close(H5FD_t *handle)
{
  free(handle);
  return 0;
}

static haddr_t GetEnd(const H5FD_t *handle, H5FD_mem_t kind) { return Of(handle)->end; }
static haddr_t GetSize(const H5FD_t *handle, H5FD_mem_t kind) { return Of(handle)->journal.size; }

static herr_t SetEnd(H5FD_t *handle, H5FD_mem_t kind, haddr_t end)
{
  Of(handle)->end = end;
  return 0;
}

static herr_t Read(H5FD_t *handle, H5FD_mem_t kind, hid_t transfer, haddr_t at, size_t size, void *bytes)
{
  return JournalRead(&Of(handle)->journal, at, size, bytes) ? 0 : -1;
}

/* HDF5 cannot close a file after a failed write, so only the journal learns of one. */
static herr_t Write(H5FD_t *handle, H5FD_mem_t kind, hid_t transfer, haddr_t at, size_t size, const void *bytes)
{
  JournalWrite(&Of(handle)->journal, at, size, bytes);
  return 0;
}

static const H5FD_class_t DRIVER = {
#ifdef H5FD_CLASS_VERSION
    .version = H5FD_CLASS_VERSION,
    .value = 300, /* of the range that is free for private use */
#endif
    .name = "swmhd_journal",
    .maxaddr = INT64_MAX,
    .fc_degree = H5F_CLOSE_STRONG,
    .fapl_size = sizeof(Transaction *),
    .open = Open,
    .close = Close,
    .get_eoa = GetEnd,
    .set_eoa = SetEnd,
    .get_eof = GetSize,
    .read = Read,
    .write = Write,
    .fl_map = H5FD_FLMAP_DICHOTOMY};

static hid_t Driver(void)
{
  static hid_t driver = H5I_INVALID_HID;
  if (H5Iget_type(driver) != H5I_VFL) driver = H5FDregister(&DRIVER);
  return driver;
}

void TransactionBegin(Transaction *transaction, const char *path)
{
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  *transaction = (Transaction){.file = H5I_INVALID_HID};
  if (JournalOpen(&transaction->journal, path) && H5Pset_driver(access, Driver(), &transaction) >= 0)
    transaction->file = H5Fopen(path, H5F_ACC_RDWR, access);
  H5Pclose(access);
}

bool TransactionEnd(Transaction *transaction, bool commit)
{
  const bool closed = H5Fclose(transaction->file) >= 0;
  return JournalClose(&transaction->journal, commit && closed, transaction->end);
}
