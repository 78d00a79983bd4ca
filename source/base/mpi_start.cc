#include "base/mpi_start.h"

#include <mpi.h>

#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>

namespace splitwave::parallel
{
namespace
{
/// While this lives, TMPDIR names a new folder, if one can be made.
class OwnTemporaryFolder
{
public:
  OwnTemporaryFolder()
  {
    if (const char *given = std::getenv("TMPDIR"))
      earlier = given;
    for (const std::string &parent : {earlier.value_or(""), std::string("/tmp")})
      if (std::string pattern = parent + "/splitwave-XXXXXX";
          !parent.empty() && mkdtemp(pattern.data()) != nullptr)
      {
        folder = pattern;
        setenv("TMPDIR", folder.c_str(), 1);
        return;
      }
  }
  OwnTemporaryFolder(const OwnTemporaryFolder &) = delete;
  OwnTemporaryFolder &operator=(const OwnTemporaryFolder &) = delete;

  ~OwnTemporaryFolder()
  {
    if (earlier)
      setenv("TMPDIR", earlier->c_str(), 1);
    else
      unsetenv("TMPDIR");
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }

private:
  std::optional<std::string> earlier;
  std::filesystem::path folder;
};

void start_alone()
{
  // One rank needs neither Open MPI's daemon, nor its search for networks, nor its file of shared memory.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);

  // All such runs would share one session folder, which one that ends removes under one that starts.
  // Open MPI 4 can do without it. Open MPI 5 always makes one, but keeps nothing there for one rank.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  const OwnTemporaryFolder for_the_session;
  MPI_Init(nullptr, nullptr);
}
} // namespace

void start_mpi()
{
  if (std::getenv("PMIX_RANK") == nullptr && std::getenv("PMI_RANK") == nullptr)
    start_alone();
  else
    MPI_Init(nullptr, nullptr);
}
} // namespace splitwave::parallel
