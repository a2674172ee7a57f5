#include "files/h5.h"

enum { MAX_LIST = 1 << 28 };

ViewName ViewNameOf(PetscInt frame, const char *field)
{
  ViewName name = {""};
  Append(name.text, sizeof name.text, VIEW_GROUP "/%s_%04ld", field, (long)frame);
  return name;
}

Box BoxOf(int dim, PetscInt frame, PetscInt i, PetscInt nx, PetscInt j, PetscInt ny)
{
  Box box = {0};
  if (frame >= 0) box.start[box.rank] = frame, box.count[box.rank++] = 1;
  if (dim == 2) box.start[box.rank] = j, box.count[box.rank++] = ny;
  box.start[box.rank] = i, box.count[box.rank++] = nx;
  return box;
}

bool H5IsFile(const char *path)
{
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  return H5Fis_hdf5(path) > 0;
}

hid_t H5FileOpen(MPI_Comm comm, const char *path, bool create, bool write)
{
  int size = 1;
  MPI_Comm_size(comm, &size);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  if (size > 1) H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL);
  if (!write) H5Pset_cache(access, 0, 1009, 64 << 20, 1); /* reading by rows must not unpack a chunk for each */
#if H5_VERSION_GE(1, 10, 7)
  H5Pset_file_locking(access, false, true);
#endif
  const hid_t file = create ? H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access)
                            : H5Fopen(path, write ? H5F_ACC_RDWR : H5F_ACC_RDONLY, access);
  H5Pclose(access);
  return file;
}

int H5Shape(hid_t file, const char *name, hsize_t shape[3])
{
  const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), space = H5Dget_space(dataset);
  const int rank = H5Sget_simple_extent_ndims(space) <= 3 ? H5Sget_simple_extent_dims(space, shape, NULL) : -1;
  H5Sclose(space);
  H5Dclose(dataset);
  return rank;
}

static bool TransferBox(hid_t dataset, Box box, bool collective, double *read, const double *write)
{
  const hid_t space = H5Dget_space(dataset), memory = H5Screate_simple(box.rank, box.count, NULL);
  const hid_t transfer = H5Pcreate(H5P_DATASET_XFER);
  if (collective) H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
  bool fine = H5Sselect_hyperslab(space, H5S_SELECT_SET, box.start, NULL, box.count, NULL) >= 0;
  fine &= (read ? H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, space, transfer, read)
                : H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, space, transfer, write)) >= 0;
  H5Pclose(transfer);
  H5Sclose(memory);
  H5Sclose(space);
  return fine;
}

bool H5ReadBox(hid_t dataset, Box box, double *values) { return TransferBox(dataset, box, false, values, NULL); }

bool H5WriteBox(hid_t dataset, Box box, bool collective, const double *values)
{
  return TransferBox(dataset, box, collective, NULL, values);
}

double *H5ReadList(hid_t file, const char *name, PetscInt *count)
{
  hsize_t shape[3];
  if (H5Shape(file, name, shape) != 1 || shape[0] > MAX_LIST) return NULL;
  *count = (PetscInt)shape[0];
  const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
  double *values = malloc((shape[0] + 1) * sizeof *values);
  if (values && *count && !H5ReadBox(dataset, BoxOf(1, -1, 0, *count, 0, 0), values)) {
    free(values);
    values = NULL;
  }
  H5Dclose(dataset);
  return values;
}

/* A string of variable length, because a fixed one cannot pass 64 kB. */
static hid_t TextType(void)
{
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

bool H5SetText(hid_t file, const char *name, const char *text)
{
  const hid_t type = TextType(), space = H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  const bool fine = H5Awrite(attribute, type, &text) >= 0;
  H5Aclose(attribute);
  H5Sclose(space);
  H5Tclose(type);
  return fine;
}

bool H5HasText(hid_t file, const char *name, const char *text)
{
  const hid_t type = TextType(), attribute = H5Aopen(file, name, H5P_DEFAULT), space = H5Aget_space(attribute);
  char *stored = NULL;
  const bool same = H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, &stored) >= 0 && stored &&
                    strcmp(stored, text) == 0;
  H5free_memory(stored);
  H5Sclose(space);
  H5Aclose(attribute);
  H5Tclose(type);
  return same;
}

double H5Number(hid_t file, const char *name)
{
  const hid_t attribute = H5Aopen(file, name, H5P_DEFAULT), space = H5Aget_space(attribute);
  double number = 0;
  if (H5Sget_simple_extent_npoints(space) == 1) (void)H5Aread(attribute, H5T_NATIVE_DOUBLE, &number);
  H5Sclose(space);
  H5Aclose(attribute);
  return number;
}
