#include "core/io/read_log.h"

#include "core/io/formats/woods.h"
#include "core/io/input_file.h"

namespace slamscope {

Log read_log(const std::filesystem::path& path, const Assignments& /*import*/, const Progress& progress) {
  Log log = read_woods(read_arrays(path, progress));
  log.name = name_of(path);
  return log;
}

Log read_map(const std::filesystem::path& path) { return read_log(path); }

}  // namespace slamscope
