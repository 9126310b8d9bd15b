#include <iostream>

#include "app/cli/command_line.h"
#include "app/features/features.h"
#include "core/platform/temporary_files.h"

int main(int argc, char** argv) {
  slamscope::clean_up_on_signals();
  return slamscope::run_command_line({argv + 1, argv + argc}, std::cout, std::cerr,
                                     slamscope::all_features());
}
