#include "files/stream.h"

enum { PIECE_CELLS = 8192 };

typedef struct {
  Stream stream;
  bool to_root;
  MPI_Comm comm;
  int rank, tag;
  double *values;
} Transfer;

static PetscErrorCode MovePiece(const Transfer *transfer, int owner, Piece piece)
{
  const Stream *stream = &transfer->stream;
  const int from = transfer->to_root ? owner : 0, to = transfer->to_root ? 0 : owner, count = piece.n * stream->width;
  PetscFunctionBeginUser;
  if (transfer->rank == from) {
    (transfer->to_root ? stream->on_owner : stream->on_root)(stream->context, piece, transfer->values);
    /* A synchronous send keeps the other ranks from queueing their whole blocks on rank 0. */
    if (from != to) PetscCallMPI(MPI_Ssend(transfer->values, count, MPI_DOUBLE, to, transfer->tag, transfer->comm));
  }
  if (transfer->rank == to) {
    if (from != to)
      PetscCallMPI(
          MPI_Recv(transfer->values, count, MPI_DOUBLE, from, transfer->tag, transfer->comm, MPI_STATUS_IGNORE));
    (transfer->to_root ? stream->on_root : stream->on_owner)(stream->context, piece, transfer->values);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Move(const Grid *grid, Stream stream, bool to_root)
{
  const Span *x = &grid->span[0];
  Transfer transfer = {.stream = stream, .to_root = to_root, .comm = PetscObjectComm((PetscObject)grid->dm)};
  PetscFunctionBeginUser;
  PetscCall(PetscObjectGetNewTag((PetscObject)grid->dm, &transfer.tag));
  PetscCallMPI(MPI_Comm_rank(transfer.comm, &transfer.rank));
  PetscCall(PetscCalloc1(PIECE_CELLS * stream.width, &transfer.values));
  for (PetscInt j = 0; j < grid->axis[1].cells; j++)
    for (PetscInt m = 0; m < x->ranks; m++)
      for (PetscInt i = x->first[m]; i < x->first[m + 1]; i += PIECE_CELLS) {
        const PetscSFNode owner = GridOwner(grid, i, j);
        PetscCall(MovePiece(&transfer, (int)owner.rank,
                            (Piece){i, j, owner.index, (int)PetscMin(PIECE_CELLS, x->first[m + 1] - i)}));
      }
  ReturnCall(PetscFree(transfer.values));
}

PetscErrorCode StreamToRoot(const Grid *grid, Stream stream)
{
  PetscFunctionBeginUser;
  ReturnCall(Move(grid, stream, true));
}

PetscErrorCode StreamFromRoot(const Grid *grid, Stream stream)
{
  PetscFunctionBeginUser;
  ReturnCall(Move(grid, stream, false));
}
