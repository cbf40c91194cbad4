-- Runs a ribbon button of EQRES-XL. Excel's sandbox lets a macro start a program in no other way.
on PressButton(request)
	set python to string id {{python}}
	do shell script "cd / && " & quoted form of python & " {{python_flags}} press " & quoted form of request without altering line endings
end PressButton
