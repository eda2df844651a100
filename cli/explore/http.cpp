#include "explore/http.h"

#include <dlfcn.h>

#include "hadal/error.h"
#include "module_file.h"

namespace hadal::cli::http {

std::unique_ptr<Server> load_server() {
  void* module = dlopen(module_file("hadal-http.so").c_str(), RTLD_NOW);
  void* entry = module != nullptr ? dlsym(module, "hadal_new_http_server") : nullptr;
  if (entry == nullptr) {
    throw Error(Error::Kind::environment, std::string("cannot load the explorer's server: ") + dlerror());
  }
  return std::unique_ptr<Server>(reinterpret_cast<decltype(&hadal_new_http_server)>(entry)());
}

}  // namespace hadal::cli::http
