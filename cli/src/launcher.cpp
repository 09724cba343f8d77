#include "launcher.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>
#include <initializer_list>
#include <stdexcept>
#include <string_view>

namespace zerovar::cli {
namespace {

/// The first of these variables that is set.
std::optional<unsigned> number_in_environment(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* text = std::getenv(name))
      return static_cast<unsigned>(std::strtoul(text, nullptr, 10));
  }
  return std::nullopt;
}

}  // namespace

std::optional<unsigned> launched_rank() {
  const char* wish = std::getenv("ZEROVAR_MPI");
  if (wish != nullptr && std::string_view{wish} == "0") return std::nullopt;
  if (number_in_environment({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) == 1U)
    return std::nullopt;
  return number_in_environment({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"});
}

std::unique_ptr<MpiLink> join_mpi() {
  const auto path =
      std::filesystem::read_symlink("/proc/self/exe").parent_path() / ZEROVAR_MPI_MODULE;
  if (!exists(path)) throw std::runtime_error{"this zerovar was built or installed without MPI"};
  // Global, since MPI loads modules of its own that need its symbols.
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* join = module != nullptr ? dlsym(module, kJoinMpi) : nullptr;
  if (join == nullptr) throw std::runtime_error{dlerror()};
  return std::unique_ptr<MpiLink>{reinterpret_cast<JoinMpi>(join)()};
}

}  // namespace zerovar::cli
