#include <catch2/catch.hpp>

#include "io/scratch_files.hpp"
#include "io/table.hpp"

using namespace whittle;
using Catch::Contains;

namespace {

using Numbers = std::vector<double>;

Numbers column_of(const std::string& text, const std::string& name = "v") {
  const Table table = read_table(ScratchFiles().write("table.csv", text));
  return table.numbers(table.column(name));
}

}  // namespace

TEST_CASE("Separators of thousands are told from decimal marks", "[io]") {
  const auto [text, expected] = GENERATE(table<std::string, Numbers>({
      {"x,v\n1,990.4\n2,\"1,014.2\"\n3,\"2,500\"\n", {990.4, 1014.2, 2500}},
      {"x,v\n1.5,990\n2,\"1,014\"\n", {990, 1014}},
      {"x,v\n1,\"-1,234,567\"\n2,\"12,345\"\n", {-1234567, 12345}},
      {"x,v\n1,\"12,34,567.5\"\n2,3\n", {1234567.5, 3}},
      {"x;v\n1;990,4\n2;1.014,2\n3;2.500\n", {990.4, 1014.2, 2500}},
      {"x;v\n1,5;990\n2;1.014\n", {990, 1014}},
      {"x;v\n1;1\xC2\xA0"
       "014,2\n2;2\xE2\x80\xAF"
       "000\n3;3\xA0"
       "000\n",
       {1014.2, 2000, 3000}},
      {"x;v\n1;1'014.2\n2;3\n", {1014.2, 3}},
      {"x,y,v\n512 345,6 123 456,1 014\n512 346,6 123 457,1 015\n", {1014, 1015}},
      {"x;v\n1;1,234\n2;2,345\n", {1.234, 2.345}},
      {"x,v\n1,1.234\n2,990\n", {1.234, 990}},
      {"x\tv\n1\t0,125\n2\t1,250\n", {0.125, 1.25}},
      {"x v\n1,5 200,5\n2,5 300,5\n", {200.5, 300.5}},
      {"x v\n1 1.5D+02\n2 .5d0\n", {150, 0.5}},
  }));
  CAPTURE(text);
  CHECK(column_of(text) == expected);
}

TEST_CASE("A number that could mean two things is refused", "[io]") {
  const std::string text = GENERATE("x,v\n1,2\n2,\"1,014\"\n", "x\tv\n1\t990\n2\t1,014\n",
                                    "x;v\n1;990\n2;1.014\n", "x;v\n1;2.5\n2;3,5\n");
  CAPTURE(text);
  CHECK_THROWS_WITH(column_of(text), Contains("line 3") && Contains("thousands"));
  CHECK_THROWS_WITH(column_of("x;v\n1;2\n2;1,23,4.5\n"), Contains("not a finite number"));
}

TEST_CASE("Geo-EAS and Markdown tables are read", "[io]") {
  const std::string text = GENERATE(
      "Survey of 1997\n3\nXlocation\nYlocation\nV\n1 2 3.5\n4 5 6\n",
      "\n3 2 1 1\nx\ny\nv      ppm\n  1\t2   3.5\n  4\t5   6\n",
      "12 wells\r\n2\r\nNa\r\nv\r\n1,3.5\r\n4,6\r\n", "grid\n1\nv\n3.5\n6\n",
      "Here is the table, with 2 rows:\n\n```csv\nx,v\n1,3.5\n4,6\n```\n\nAsk for 1, 2 or more.\n",
      "x,v\n1,3.5\n4,6\n```\n",
      "| x | **v** |\n|--:|:-:|\n| 1 | 3.5 |\n| 4 | 6 |\n\nThat is all.\n",
      "x | v\n--- | ---\n1 | 3,5\n4 | 6\n", "x,v\n1,3.5\nx,v\n4,6\n",
      "x,y,v\nm,m,ppm\n1,2,3.5\n4,5,6\n", "id v\n1 3.5\nA7 6\n", "1 May\nx,v\n1,3.5\n4,6\n",
      "2 wells\nid,v\nA,3.5\nB,6\n", "x,v\n-,-\n1,3.5\n4,6\n");
  CAPTURE(text);
  CHECK(column_of(text) == Numbers{3.5, 6});
}

TEST_CASE("Tabs keep a name with a number in it whole, but may be mixed with spaces", "[io]") {
  CHECK(column_of("Well 12\t3.5\t1\nWell 13\t6\t1\n", "2") == Numbers{3.5, 6});
  CHECK(column_of("1 3.5\t1\n2 6\t1\n", "2") == Numbers{3.5, 6});
}

TEST_CASE("A table that is unsound or beyond the limits is refused", "[io]") {
  CHECK_THROWS_WITH(column_of("title\n3\nx\ny\nv\n1 2\n3 4\n"), Contains("Geo-EAS header names 3"));
  CHECK_THROWS_WITH(column_of("```\nv\n1\n```\n```\nv\n2\n```\n"), Contains("several blocks"));
  CHECK_THROWS_WITH(column_of("v,x\n1,2\n#DIV/0!,3\n"), Contains("line 3"));
  std::string wide;
  for (int i = 0; i <= 100'000; ++i) wide += "1,";
  CHECK_THROWS_WITH(column_of(wide), Contains("more than 100000 columns"));

  const ScratchFiles files;
  const std::string path = files.write("sparse.csv", "v\n1\n");
  std::filesystem::resize_file(path, 8'000'000'001);
  CHECK_THROWS_WITH(read_table(path), Contains("larger than 8000 MB"));
}

TEST_CASE("A named marker is a gap however it is spelt", "[io]") {
  const ScratchFiles files;
  for (const auto& [marker, entry] :
       std::vector<std::pair<std::string, std::string>>{{"-999", "-999,00"},
                                                        {"1e31", ".1000E+32"},
                                                        {"-999.9", "-999.9000244140625"},
                                                        {"ND", "ND"}}) {
    const Table table =
        read_table(files.write("table.csv", "x;v\n1;" + entry + "\n2;-998\n"), {2, marker});
    const Numbers& values = table.numbers(table.column("v"), true);
    CHECK((std::isnan(values[0]) && values[1] == -998));
  }
}
