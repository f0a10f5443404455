10 REM A surface, drawn from the front with its hidden lines left out.
20 DIM H(279): FOR X = 0 TO 279: H(X) = 192: NEXT
30 HOME: HGR: HCOLOR= 3
40 FOR Z = -60 TO 60 STEP 3: FOR X = -105 TO 105
50 R = SQR(X * X + 3 * Z * Z) / 9
60 Y = INT(98 - Z * .8 - 52 * COS(R) / (1 + R * R / 9))
70 P = 140 + X + INT(Z / 2)
80 IF Y < H(P) THEN H(P) = Y: HPLOT P,Y
90 NEXT X,Z
100 VTAB 22: PRINT "   Applesoft, under ProDOS, on a host,"
110 PRINT "       with no Apple ROM or kernel";
