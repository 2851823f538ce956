local t, n = {1, 2.5e1, x = 'a\65\n', [0x10] = [==[long]==]; nil}, 0 --[[ comment ]]
function t:m(a, ...) return self.x .. a, select('#', ...), ... end
for i = 1, 3, 1 do n = n + i % 2 ^ -i end
for k, v in pairs(t) do if k == 1 then n = #t elseif not v or k ~= 2 and n >= 1 then break else n = n / 2 end end
repeat local done = n; t[n], n = function() return done end, n - 1 until done < 0
while n <= 2 do n = n * n + 1 end
return t:m "s", (t:m(1, unpack {1, 2}))
