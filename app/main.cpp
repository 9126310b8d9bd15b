#include <iostream>

#include "app/cli/command_line.h"
#include "app/features/features.h"

int main(int argc, char** argv) {
  return slamscope::run_command_line({argv + 1, argv + argc}, std::cout, std::cerr,
                                     slamscope::all_features());
}
