#pragma once

#include <sys/mman.h>

#include <new>
#include <vector>

namespace splitwave
{
/// Starts arrays on a cache line, so that no vector load straddles two. Large ones get huge pages, which
/// spare the kernels a miss in the address cache at every 4 KiB.
template <class T>
struct AlignedAllocator
{
  using value_type = T;
  static constexpr std::size_t huge_page = 2 << 20;

  AlignedAllocator() = default;

  template <class Other>
  explicit AlignedAllocator(const AlignedAllocator<Other> &)
  {
  }

  static bool is_large(std::size_t count) { return count * sizeof(T) >= huge_page; }
  static std::align_val_t alignment(std::size_t count)
  {
    return std::align_val_t(is_large(count) ? huge_page : 64);
  }

  T *allocate(std::size_t count)
  {
    void *start = operator new(count * sizeof(T), alignment(count));
    if (const std::size_t whole_pages = count * sizeof(T) / huge_page * huge_page; whole_pages > 0)
      madvise(start, whole_pages, MADV_HUGEPAGE); // A huge page for the rest would waste memory.
    return static_cast<T *>(start);
  }

  void deallocate(T *start, std::size_t count) { operator delete(start, alignment(count)); }
  bool operator==(const AlignedAllocator &) const = default;
};

template <class T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;
} // namespace splitwave
