# Writes OUTPUT, a C++ file that defines flyback::assets() with the text of each of FILES below ROOT.
string(REPLACE "," ";" FILES "${FILES}")
list(LENGTH FILES count)
set(entries "")
foreach(file IN LISTS FILES)
  file(READ "${ROOT}/${file}" text)
  string(APPEND entries "      {\"${file}\", R\"asset(${text})asset\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include <array>

#include \"pipeline/base/assets.h\"

std::span<const flyback::Asset> flyback::assets() {
  static constexpr std::array<Asset, ${count}> kAssets = {{
${entries}  }};
  return kAssets;
}
")
