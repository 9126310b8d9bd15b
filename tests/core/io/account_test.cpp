#include <random>

#include "core/parameters/text.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

/// What a user could tell a reading of these files by; empty if they are refused.
std::optional<std::string> outcome_of(const Files& files) {
  std::string outcome;
  const auto read = [&] {
    const Log log = read_files(files);
    outcome = contents(log) + join(log.account.ignored, "\n");
  };
  return refusal(read) == "accepted" ? std::optional(outcome) : std::nullopt;
}

/// Adds a row, a column or one cell.
std::string with_addition(const std::string& text, std::mt19937& engine) {
  const std::string mark = text.find(';') != std::string::npos ? ";"
                           : text.find("  ") == std::string::npos && text.find(',') != std::string::npos
                               ? ","
                               : " ";
  std::vector<std::string> lines;
  for (const std::string_view line : split(text, "\n")) lines.emplace_back(line);
  const auto place = static_cast<std::ptrdiff_t>(engine() % lines.size());
  const std::vector<std::string> rows = {"NOTE" + mark + "1" + mark + "2", "# 1" + mark + "2",
                                         "77" + mark + "78", "77" + mark + "78" + mark + "79"};
  switch (engine() % 3) {
    case 0:
      lines.insert(lines.begin() + place, rows[engine() % rows.size()]);
      break;
    case 1:
      for (std::string& line : lines)
        line += mark + (&line == lines.data() && std::isalpha(line.back()) != 0 ? "battery" : "12");
      break;
    default:
      lines.back() += mark + "12";
  }
  return join(lines, "\n") + "\n";
}

TEST(Account, WhateverIsAddedToAnyFormatIsUsedListedOrRefused) {
  auto examples = documented_examples();
  examples["table"].erase("drive.ini");
  std::mt19937 engine(5);
  int accepted = 0;
  for (const auto& [name, clean] : examples) {
    const std::optional<std::string> before = outcome_of(clean);
    ASSERT_TRUE(before) << name;
    for (const auto& [file, text] : clean) {
      // A table of barcodes is used whole, whichever of them are seen.
      for (int trial = 0; trial < 12 && !file.ends_with(".recipe") && file != "Barcodes.dat"; ++trial) {
        Files files = clean;
        files[file] = with_addition(text, engine);
        const std::optional<std::string> after = outcome_of(files);
        accepted += after ? 1 : 0;
        EXPECT_NE(after, before) << name << "/" << file << ":\n" << files[file];
      }
    }
    for (const char* stray : {"extra.csv", "extra.bin"}) {
      Files files = clean;
      files[stray] = "a,b\n1,2\n";
      if (const auto after = outcome_of(files)) {
        EXPECT_HAS(*after, stray) << name;
      }
    }
  }
  EXPECT_GT(accepted, 60);
}

TEST(Account, UnusedVariablesAreListed) {
  const ScratchFolder folder;
  for (Arrays arrays : {woods_sample(), corke_sample(), ntnu_sample(), park_sample()}) {
    arrays.variables["battery"] = matrix(2, {12, 11});
    write_mat(arrays, folder / "log.mat", MatForm::plain);
    const Log log = open_log(folder / "log.mat");
    EXPECT_HAS(join(log.account.ignored, "\n"), "\"battery\"") << arrays.file;
    EXPECT_HAS(notices(log), "not used") << arrays.file;
  }
}

TEST(Account, ACleanTableIgnoresNothingAndOwnsUpToItsAssumptions) {
  const Account account =
      read_table("time,v,omega [deg/s],id,range,bearing\n0,1,0,4,2,0\n1,1,0,,,\n").account;
  EXPECT_THAT(account.ignored, testing::IsEmpty());
  EXPECT_HAS(account.used.at(0), "2 controls (v, omega); 1 sighting of 1 landmark");
  for (const char* assumption : {"v in m/s, range in m, bearing in rad.", "interval that ends at its time",
                                 "starts at the origin", "sigmas are the defaults"})
    EXPECT_HAS(join(account.assumed, "\n"), assumption);
}

TEST(Account, AValueBesideNoReadingIsListed) {
  EXPECT_HAS(notices(read_table("time,v,omega,id,range\n0,1,0,4,2\n1,1,0,5,\n")),
             "1 value beside no whole reading");
  EXPECT_HAS(notices(read_table("time,v,omega,compass\n0,1,0,1\n0,,,2\n")), "only the last is used");
}

}  // namespace
}  // namespace slamscope::test
