#pragma once

#include <functional>
#include <string>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/experiment/open_log.h"
#include "tests/core/io/samples.h"
#include "tests/support/files.h"

namespace slamscope::test {

/// Writes the files into a new folder, and opens the one called `opened`, or else the folder.
[[nodiscard]] Log read_files(const Files& files, const std::string& opened = {},
                             const Assignments& import = {});
[[nodiscard]] Log read_table(const std::string& text, const Assignments& import = {});

/// The message of the InputError that `action` throws, or "accepted".
[[nodiscard]] std::string refusal(const std::function<void()>& action);
[[nodiscard]] std::string table_refusal(const std::string& text);

/// Everything in a log that a run depends on, to `digits` significant digits.
[[nodiscard]] std::string contents(const Log& log, int digits = 17);
[[nodiscard]] std::string notices(const Log& log);
[[nodiscard]] std::vector<std::string> stream_names(const Log& log);
[[nodiscard]] double suggested_number(const Log& log, const std::string& name);

[[nodiscard]] std::string replaced(std::string text, const std::string& from, const std::string& to);

}  // namespace slamscope::test

#define EXPECT_HAS(text, part) EXPECT_THAT(text, ::testing::HasSubstr(part))
