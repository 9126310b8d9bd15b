#include <clocale>

#include "core/io/limits.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

const std::string clean_table =
    "time,v,omega,id,range,bearing\n"
    "0,0.5,0,,,\n"
    "0.5,1.25,-0.1,3,2.5,0.25\n"
    "0.5,,,4,1.125,-1.5\n"
    "1,1.5,0.2,,,\n";

std::string in_utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char letter : ascii) bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

std::string with_gaps_as(const std::string& text, const std::string& word) {
  return replaced(replaced(replaced(text, ",,", "," + word + ","), ",,", "," + word + ","), ",\n",
                  "," + word + "\n");
}

TEST(SavedForms, AllGiveTheCleanLog) {
  const std::string body = clean_table.substr(clean_table.find('\n') + 1);
  const std::string german = replaced(replaced(clean_table, ",", ";"), ".", ",");
  const Files forms = {
      {"UTF-8 mark", "\xEF\xBB\xBF" + clean_table},
      {"UTF-16 LE", "\xFF\xFE" + in_utf16(replaced(clean_table, "\n", "\r\n"), false)},
      {"UTF-16 BE", "\xFE\xFF" + in_utf16(clean_table, true)},
      {"UTF-16 unmarked", in_utf16(clean_table, false)},
      {"Windows-1252",
       "Pr\xFC"
       "fung \x96 Halle\n" +
           clean_table},
      {"CR", replaced(clean_table, "\n", "\r")},
      {"no last line end", clean_table.substr(0, clean_table.size() - 1)},
      {"tabs", replaced(clean_table, ",", "\t")},
      {"spaces", replaced(with_gaps_as(clean_table, "NaN"), ",", "   ")},
      {"tabs that line up", replaced(with_gaps_as(clean_table, "nan"), ",", "\t\t")},
      {"padded", replaced(clean_table, ",", " , ")},
      {"decimal commas", german},
      {"Excel's sep line", "sep=;\n" + german},
      {"decimal commas and spaces", replaced(replaced(with_gaps_as(clean_table, "NaN"), ",", " "), ".", ",")},
      {"quoted decimal commas", "\"" + replaced(replaced(german, ";", "\",\""), "\n", "\"\n\"") + "\""},
      {"NA", with_gaps_as(clean_table, "NA")},
      {"title and comments", "Run 3, 2024-05-01\n\n# checked\n" + clean_table + ",,,,,\n% the end\n"},
      {"remarks on rows", replaced(clean_table, "0.25\n", "0.25 # first, at last\n")},
      {"header in a comment", "# Robot log\n# " + clean_table},
      {"header repeated", clean_table + "time,v,omega,id,range,bearing\n"},
      {"synonyms", "Timestamp,Velocity,Yaw Rate,Landmark ID,R,Azimuth\n" + body},
      {"SI units", "time (s),v [m/s],omega_rad_s,id,range_m,bearing/rad\n" + body},
      {"row of units", "t,v,omega,id,range,bearing\ns,m/s,rad/s,-,m,rad\n" + body},
      {"other units",
       "time (ms),v "
       "[cm/"
       "s],omega,id,range_mm,bearing\n0,50,0,,,\n500,125,-0.1,3,2500,0.25\n500,,,4,1125,-1.5\n1000,150,0.2,,,"
       "\n"},
      {"row of dashes", "t,v,omega,id,range,bearing\n-,-,-,-,-,-\n" + body},
      {"scientific", replaced(clean_table, "0,0.5,0", "0.0E+00,+5e-1,0e0")},
      {"short rows", replaced(clean_table, ",,,\n", "\n")},
      {"trailing commas", replaced(clean_table, "\n", ",\n")},
      {"index, notes, another order",
       ",note,BEARING,range,id,omega,v,time\n0,\"a, \"\"b\"\"\nc\",,,,0,0.5,0\n1,ok 1 2 3 4 5 6 7 "
       "8,0.25,2.5,3.0,-0.1,1.25,0.5\n2,,-1.5,1.125,4,,,0.5\n3,,,,,0.2,1.5,1\n"},
      {"R's index",
       "time v omega id range bearing\n1 0 0.5 0 NA NA NA\n2 0.5 1.25 -0.1 3 2.5 0.25\n3 0.5 NA NA 4 1.125 "
       "-1.5\n4 1 1.5 0.2 NA NA NA\n"},
      {"control beside each sighting", replaced(clean_table, "0.5,,,4", "0.5,1.25,-0.1,4")},
  };
  const std::string expected = contents(read_table(clean_table));
  EXPECT_HAS(expected,
             "0.5 control 1.25 -0.10000000000000001 0 for 0.5 share 1 id 3 2.5 and 0.25 0 id 4 1.125");
  for (const auto& form : forms) {
    std::string found;
    EXPECT_EQ(refusal([&] { found = contents(read_table(form.second)); }), "accepted") << form.first;
    EXPECT_EQ(found, expected) << form.first;
  }
}

TEST(SavedForms, BareTablesTakeTheSameCare) {
  for (const char* name : {"freiburg", "mrclam", "isam", "g2o", "park", "walls"}) {
    const Files clean = documented_examples()[name];
    Files saved;
    for (const auto& [file, text] : clean) {
      const std::string cells = replaced(replaced(replaced(text, ",", " "), "  ", " "), " ", ";");
      saved[file] = "\xFF\xFE" +
                    in_utf16(replaced(replaced("Exported data\n\n" + cells, ".", ","), "\n", "\r\n"), false);
    }
    EXPECT_EQ(contents(read_files(saved)), contents(read_files(clean))) << name;
  }
}

TEST(SavedForms, RowsOutOfOrderAreSortedWithANotice) {
  const Log log = read_table("time,v,omega\n2,3,0\n0,1,0\n1,2,0\n");
  EXPECT_EQ(contents(log), contents(read_table("time,v,omega\n0,1,0\n1,2,0\n2,3,0\n")));
  EXPECT_HAS(notices(log), "log.csv, line 3 has a time out of order");
}

TEST(SavedForms, UnixTimesAndDatesKeepTheirNanoseconds) {
  const auto log_at = [](const std::string& first, const std::string& second) {
    return read_table("time;v;omega\n" + first + ";1;0\n" + second + ";1;0\n");
  };
  const Log seconds = log_at("1706702400.125", "1706702400.375");
  EXPECT_EQ(seconds.time_origin, 1706702400);
  EXPECT_EQ(seconds.frames[1].control->duration, 0.25);
  EXPECT_EQ(contents(log_at("1706702400125", "1706702400375")), contents(seconds));
  EXPECT_EQ(contents(log_at("1706702400125000", "1.706702400375e15")), contents(seconds));
  EXPECT_EQ(contents(log_at("2024-01-31T12:00:00.125Z", "2024-01-31 13:30:00,375+01:30")), contents(seconds));
  EXPECT_EQ(contents(log_at("31.01.2024 12:00:00.125", "2024/01/31 12:00:00.375")), contents(seconds));
  EXPECT_EQ(log_at("1706702400000000001", "1706702400000000003").frames[1].time, 3e-9);
}

TEST(SavedForms, TheLocalePlaysNoPart) {
  const std::string expected = contents(read_table(clean_table));
  if (std::setlocale(LC_ALL, "de_DE.UTF-8") == nullptr)
    GTEST_SKIP() << "the de_DE.UTF-8 locale is not installed";
  const Log log = read_table(clean_table);
  const Log stamped = read_table("time,v,omega\n1706702400.125,1,0\n");
  std::setlocale(LC_ALL, "C");
  EXPECT_EQ(contents(log), expected);
  EXPECT_EQ(stamped.frames[0].time, 0.125);
}

TEST(BadTables, EachNamesItsCause) {
  const std::string header = "time,v,omega\n";
  EXPECT_EQ(table_refusal(header + "0,1,0\n\n1,n/a,0\n"),
            "log.csv, line 4: \"v\" is \"n/a\"; expected a number");
  EXPECT_HAS(table_refusal(""), "the file is empty");
  EXPECT_HAS(table_refusal(header), "no rows of numbers");
  EXPECT_HAS(table_refusal(header + "0,1,0\n1,1"), "truncated");
  EXPECT_HAS(table_refusal(header + "0,1,0\n1,1,5,0\n"), "line 3: this row has 4 cells");
  EXPECT_HAS(table_refusal(header + "0,1.5,0\n\"1,500\",1,0\n"), "could be read either way");
  EXPECT_HAS(table_refusal(header + "0,1.5,0\n\"1,500.5\",1,0\n"), "line 3");
  EXPECT_HAS(table_refusal(header + "01/02/2024 10:00:00,1,0\n"), "year first");
  EXPECT_HAS(table_refusal(header + "0,1,0\n,1,0\n"), "\"time\" is missing");
  EXPECT_HAS(table_refusal(header + "0,inf,0\n"), "\"v\" is \"inf\"");
  EXPECT_HAS(table_refusal(header + "0,1,0\n1,\"1,0\n"), "line 3: a quote is never closed");
  EXPECT_HAS(table_refusal("time v omega range\n0 1 0 2\n1 1 2\n2 1 0 2\n"), "write NaN for an empty cell");
  EXPECT_HAS(table_refusal("time,distance,turn\n0,1,\n"), "\"turn\" is missing");
  EXPECT_HAS(table_refusal("time,v,omega,range [furlong]\n0,1,0,2\n"), "the unit of");
  EXPECT_HAS(table_refusal("time,v,omega,v\n0,1,0,2\n"), "could be the column v");
  EXPECT_HAS(table_refusal("time,v,range\n0,1,2\n"), "it has v but no omega");
  EXPECT_HAS(table_refusal(std::string("\x89PNG\r\n\x1A\n\0\0\0\rIHDR", 16)), "not text");
  EXPECT_HAS(table_refusal("Dear reader, this is page 1 of 2 and it has no table on it.\n"),
             "no table of numbers");
  EXPECT_HAS(refusal([] { std::ignore = open_log("/no/such/log.csv"); }), "No such file");
  EXPECT_HAS(refusal([] { std::ignore = read_files({}); }), "no log in this folder");
}

TEST(Limits, EachIsRefusedByName) {
  const std::string header = "time,v,omega,id,range\n0,1,0,,\n";
  EXPECT_HAS(table_refusal(header + std::string(limits::line_bytes + 1, '1')),
             "line 3: the line is too large");
  std::string crowded = header;
  for (std::size_t i = 0; i < limits::sightings_per_frame; ++i) crowded += "0,,,,1\n";
  EXPECT_EQ(table_refusal(crowded), "accepted");
  EXPECT_HAS(table_refusal(crowded + "0,,,,1\n"), "too many sightings in one frame; the limit is 1000");
  std::string many = header;
  for (std::size_t i = 0; i <= limits::landmarks; ++i)
    many += std::to_string(i) + ",,," + std::to_string(i) + ",1\n";
  EXPECT_HAS(table_refusal(many), "too many landmarks");

  const ScratchFolder folder;
  const auto sparse = folder.write("huge.csv", header);
  std::filesystem::resize_file(sparse, limits::file_bytes + 1);
  EXPECT_HAS(refusal([&] { std::ignore = open_log(sparse); }), "the limit is 512 MB");
}

}  // namespace
}  // namespace slamscope::test
