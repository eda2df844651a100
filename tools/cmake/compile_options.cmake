# Gives one of Hadal's own targets the project's language level, warnings and sanitizers.
function(hadal_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # Fused multiply-adds happen only where the code asks for them, so the compiler never changes a pixel.
  target_compile_options(${target} PRIVATE
    -ffp-contract=off -fno-math-errno
    -Wall -Wextra -Wshadow -Wnon-virtual-dtor -Woverloaded-virtual -Wcast-qual -Wimplicit-fallthrough)
  # Each shared library costs start-up time.
  target_link_options(${target} PRIVATE LINKER:--as-needed)
  if(HADAL_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(HADAL_SANITIZE)
    target_compile_options(${target} PRIVATE
      -O1 -g1 -UNDEBUG -D_GLIBCXX_ASSERTIONS -fno-omit-frame-pointer
      -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()
